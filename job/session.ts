/**
 * The settings of a session under which a creator would differ from its UDF. ANSI mode is not among
 * them, nor is a setting that only brings back what Spark 3.5 did: creators are right under those.
 */

import { isAtLeast, type Target } from "../compiler/target.js";
import { textOf } from "../compiler/terms/constants.js";
import { expansionOf, isCall, isLiteral, subterms, type Term } from "../compiler/terms/term.js";
import { isKeyword } from "../engine/sql.js";
import { type DataType, leavesOf, typeToDdl } from "../engine/types.js";
import { COUNTERS, dependsOnTimeZone, holdsTimestamp, mayBeTimestamp } from "./time-zone.js";

/** What decides whether a setting matters to a fix. */
export interface Replacement {
  readonly body: Term;
  readonly target: Target;
  /** How Spark hands rows to the UDF. `session` is a plain UDF that leaves it to the settings. */
  readonly transport: "pickle" | "arrow" | "session" | "pandas";
  /** The expression and its arguments in SQL, where the fix writes that. */
  sql(): string | null;
  /** Whether the code spells the name of a column that it is called on in a second way. */
  hasNamesThatDifferInCase(): boolean;
}

export interface Setting {
  readonly name: string;
  /** The values that change nothing. */
  readonly harmless: readonly string[];
  /** What sets it without its name, up to the value, and the words of each such spelling. */
  readonly alias?: { readonly pattern: RegExp; readonly words: readonly string[] };
  /** Whether so many jobs set it that a key which can't be read may well be this one. */
  readonly isCommon?: boolean;
  /** `parts` are the body's, with those of its idioms. */
  affects(parts: readonly Term[], fix: Replacement): boolean;
  /** What must hold of it. */
  readonly claim: string;
}

export interface Session {
  /** Where the project may give it a value that isn't harmless, as "set in …". Null if nowhere. */
  placeOf(setting: Setting): string | null;
}

type Affects = Setting["affects"];

/** A switch that creators need as it is by default. */
function flag(name: string, usual: boolean, affects: Affects): Setting {
  return { name, harmless: [String(usual)], affects, claim: `is ${usual} where it runs` };
}

function calls(...names: string[]): Affects {
  return (parts) => parts.some((part) => isCall(part, ...names));
}

function inSql(pattern: RegExp): Affects {
  return (_, fix) => pattern.test(fix.sql() ?? "");
}

function isOfKind({ types }: Term, ...kinds: DataType["kind"][]): boolean {
  return types.every(({ kind }) => kinds.includes(kind));
}

const computesDecimals: Affects = (parts) =>
  parts.some(
    (part) =>
      part.kind === "call" &&
      part.args.length > 1 &&
      part.types.flatMap(leavesOf).some(({ kind }) => kind === "decimal"),
  );

const usesTimeZone: Affects = (parts, fix) => {
  if (fix.target.assumptions.has("same-time-zone")) return false;
  // Spark gives pandas its timestamps in the session's zone, so only Python's own clock differs.
  const usesOwnClock = calls(...COUNTERS, "timestamp_micros", "timestamp_seconds");
  return (fix.transport !== "pandas" || usesOwnClock(parts, fix)) && dependsOnTimeZone(fix.body);
};

/** A date that is parsed by way of a timestamp is the same with either type. */
const usesTimestampType: Affects = (parts, { body }) => {
  const needsInstant = (user: Term): boolean =>
    user.kind === "cast"
      ? user.type.kind === "timestamp"
      : isCall(user, ...COUNTERS, "date_format", "from_utc_timestamp", "to_utc_timestamp") &&
        user.args.some(mayBeTimestamp);
  return holdsTimestamp(body) || parts.some(needsInstant);
};

/** The old formats read `SSSSSS` as milliseconds, and have other offsets before 1900. */
const usesNewTimeFormats: Affects = (parts) =>
  parts.some((part) => {
    const pattern = isCall(part, "date_format", "try_to_timestamp") ? part.args[1] : undefined;
    return pattern !== undefined && /[SX]/.test(textOf(pattern) ?? "S");
  });

const buildsEmptyCollection: Affects = (parts) =>
  parts.some(
    (part) =>
      isOfKind(part, "array", "map") &&
      (part.kind === "captured"
        ? part.value?.args.length === 0
        : part.kind === "literal" && part.value !== null),
  );

export const SETTINGS: readonly Setting[] = [
  {
    name: "spark.sql.session.timeZone",
    harmless: ["local"],
    // The JVM's zone is the session's default.
    alias: {
      pattern: /\bset\s+time\s*zone\b|-Duser\.timezone\b/,
      words: ["set time zone", "set timezone", "Duser timezone"],
    },
    isCommon: true,
    affects: usesTimeZone,
    claim: "is the zone of Python's workers too (see --assume same-time-zone)",
  },
  {
    name: "spark.sql.timestampType",
    harmless: ["timestamp_ltz"],
    isCommon: true,
    affects: usesTimestampType,
    claim: "isn't TIMESTAMP_NTZ where it runs",
  },
  {
    name: "spark.sql.legacy.timeParserPolicy",
    harmless: ["corrected", "exception"],
    alias: { pattern: /\blegacy_time_parser_policy\b/, words: ["legacy_time_parser_policy"] },
    isCommon: true,
    affects: usesNewTimeFormats,
    claim: "isn't LEGACY where it runs",
  },
  {
    // Values then pass through pandas, which turns a NaN result into NULL.
    name: "spark.sql.execution.pythonUDF.arrow.enabled",
    harmless: ["false"],
    affects: (_, { transport, target }) =>
      transport === "session" && !isAtLeast(target.spark, "4.1"),
    claim: "changes no value, as it may before Spark 4.1 (see --spark)",
  },
  flag(
    "spark.sql.legacy.execution.pythonUDF.pandas.conversion.enabled",
    false,
    (_, { transport }) => transport === "session" || transport === "arrow",
  ),
  flag(
    "spark.sql.execution.pythonUDF.pandas.preferIntExtensionDtype",
    false,
    (_, { transport }) => transport === "pandas",
  ),
  {
    name: "spark.sql.session.collation.default",
    harmless: ["utf8_binary"],
    alias: { pattern: /\bset\s+collation\b/, words: ["set collation"] },
    affects: (parts) =>
      parts.some(({ types }) => types.flatMap(leavesOf).some(({ kind }) => kind === "string")),
    claim: "is UTF8_BINARY where it runs",
  },
  { ...flag("spark.sql.parser.escapedStringLiterals", false, inSql(/\\/)), isCommon: true },
  flag("spark.sql.parser.quotedRegexColumnNames", false, inSql(/`/)),
  flag("spark.sql.ansi.doubleQuotedIdentifiers", false, inSql(/^(?:[^"']|'[^']*')*"/)),
  flag("spark.sql.ansi.enforceReservedKeywords", false, (parts) => parts.some(spellsKeyword)),
  flag("spark.sql.caseSensitive", false, (_, fix) => fix.hasNamesThatDifferInCase()),
  flag("spark.sql.decimalOperations.allowPrecisionLoss", true, computesDecimals),
  flag("spark.sql.legacy.literal.pickMinimumPrecision", true, computesDecimals),
  flag("spark.sql.legacy.decimal.retainFractionDigitsOnTruncate", false, computesDecimals),
  flag("spark.sql.legacy.followThreeValuedLogicInArrayExists", true, calls("exists")),
  flag("spark.sql.legacy.negativeIndexInArrayInsert", false, calls("array_insert")),
  flag("spark.sql.legacy.createEmptyCollectionUsingStringType", false, buildsEmptyCollection),
  flag("spark.sql.legacy.castComplexTypesToString.enabled", false, (parts) =>
    parts.some(
      ({ kind, type, args }) =>
        kind === "cast" &&
        type.kind === "string" &&
        args.every((arg) => isOfKind(arg, "array", "map", "struct")),
    ),
  ),
  flag("spark.sql.legacy.truncateForEmptyRegexSplit", false, (parts) =>
    parts.some(
      (part) =>
        isCall(part, "split") &&
        part.args.length > 2 &&
        part.args.some((arg) => isLiteral(arg, "")),
    ),
  ),
  flag("spark.sql.function.concatBinaryAsString", false, (parts) =>
    parts.some((part) => isCall(part, "concat") && isOfKind(part, "binary")),
  ),
  flag("spark.sql.legacy.lpadRpadAlwaysReturnString", false, (parts) =>
    parts.some((part) => isCall(part, "lpad", "rpad") && isOfKind(part, "binary")),
  ),
  flag("spark.sql.jsonGenerator.ignoreNullFields", true, (parts) =>
    parts.some((part) => isCall(part, "to_json") && part.args.some(holdsStruct)),
  ),
  flag("spark.sql.json.enablePartialResults", true, calls("from_json")),
  flag("spark.sql.legacy.json.allowEmptyString.enabled", false, calls("from_json")),
];

/** A cast has its type in DDL, where a field's name stands without quotes. */
function spellsKeyword({ kind, type }: Term): boolean {
  const fields = ["cast", "literal"].includes(kind) && typeToDdl(type).match(/\w+(?=:)/g);
  return (fields || []).some(isKeyword);
}

function holdsStruct({ types }: Term): boolean {
  return types.some((type) => typeToDdl(type).includes("struct<"));
}

/** Each is a clause after "assumes". */
export function assumptionsAbout(session: Session, fix: Replacement): string[] {
  const all = new Set(subterms(fix.body));
  for (const part of all) {
    if (part.kind === "idiom") for (const inner of subterms(expansionOf(part))) all.add(inner);
  }
  const parts = [...all];
  return SETTINGS.flatMap((setting) => {
    const place = setting.affects(parts, fix) ? session.placeOf(setting) : null;
    return place === null ? [] : `that \`${setting.name}\`, ${place}, ${setting.claim}`;
  });
}
