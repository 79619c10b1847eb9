import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type * as Toml from "smol-toml";
import {
  type Assumption,
  ASSUMPTIONS,
  DEFAULT_TARGET,
  isAtLeast,
  parseSparkVersion,
  type SparkVersion,
  type Target,
} from "../compiler/target.js";
import type { StructType } from "../engine/types.js";
import type { Rule, Severity } from "./advice.js";
import { decode } from "../text/encoding.js";
import { describeError } from "../text/reading.js";
import { Patterns } from "./files/ignoring.js";
import { DEFAULT_SEVERITIES } from "./messages.js";
import { readSchemaFile } from "../evidence/schemas/schema-file.js";
import { didYouMean } from "../text/spelling.js";

export interface Settings {
  readonly target: Target;
  readonly severities: Readonly<Record<string, Severity>>;
  /** The rules of advice that are on. */
  readonly rules: readonly Rule[];
  readonly exclude: Patterns | null;
}

/** What the command line or an ESLint rule's options say. They outrank a settings file. */
export interface Overrides {
  readonly spark?: string;
  readonly assume?: readonly string[];
  readonly schemas?: readonly StructType[];
}

/** A mistake in the settings, in words for the user. */
export class SettingsError extends Error {}

const KEYS = ["spark", "assume", "schemas", "exclude", "rules"] as const;
/** Earlier PySparks lack many of the functions that creators call, and no test runs on them. */
const OLDEST_SPARK = "3.5";

function oneOf<Name extends string>(what: string, given: unknown, names: readonly Name[]): Name {
  const name = names.find((each) => each === given);
  if (name !== undefined) return name;
  const text = typeof given === "string" ? given : JSON.stringify(given);
  throw new SettingsError(`Unknown ${what} \`${text}\`. ${didYouMean(text, names)}`);
}

function readSpark(value: unknown): SparkVersion {
  // As a number, 3.10 would be 3.1.
  if (typeof value !== "string") throw new SettingsError('Write `spark` in quotes, as in "3.5".');
  const version = parseSparkVersion(value);
  if (!version) throw new SettingsError(`\`${value}\` is not a Spark version such as 3.5 or 4.0.`);
  if (!isAtLeast(version, OLDEST_SPARK)) {
    throw new SettingsError(`Spark ${value} is too old: the oldest is ${OLDEST_SPARK}.`);
  }
  return version;
}

function readStrings(key: string, value: unknown): string[] {
  if (Array.isArray(value) && value.every((each) => typeof each === "string")) return value;
  throw new SettingsError(`\`${key}\` must be a list of strings.`);
}

function readTable(key: string, value: unknown): Record<string, unknown> {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    return value as Record<string, unknown>;
  }
  throw new SettingsError(`\`${key}\` must be a table.`);
}

function readAssumptions(value: unknown): Set<Assumption> {
  const known = Object.keys(ASSUMPTIONS) as Assumption[];
  return new Set(readStrings("assume", value).map((name) => oneOf("assumption", name, known)));
}

function readSeverities(value: unknown, known: readonly Rule[]): Record<string, Severity> {
  const severities: Record<string, Severity> = { ...DEFAULT_SEVERITIES };
  for (const { name, severity } of known) severities[name] = severity;
  const names = Object.keys(severities);
  for (const [rule, given] of Object.entries(readTable("rules", value))) {
    const severity = oneOf("severity", given, ["off", "warning", "warn", "error"]);
    severities[oneOf("rule", rule, names)] = severity === "warn" ? "warning" : severity;
  }
  return severities;
}

/** `base`, with what is given in its place. Throws a SettingsError for a bad value. */
function targetWith(base: Target, given: { spark?: unknown; assume?: unknown }): Target {
  if (given.spark === undefined && given.assume === undefined) return base;
  return {
    ...base,
    spark: given.spark === undefined ? base.spark : readSpark(given.spark),
    assumptions: given.assume === undefined ? base.assumptions : readAssumptions(given.assume),
  };
}

function readSettings(
  folder: string,
  table: Record<string, unknown>,
  known: readonly Rule[],
): Settings {
  for (const key of Object.keys(table)) oneOf("setting", key, KEYS);
  const { exclude, schemas, rules = {} } = table;
  const paths = schemas === undefined ? undefined : readStrings("schemas", schemas);
  const severities = readSeverities(rules, known);
  return {
    target: {
      ...targetWith(DEFAULT_TARGET, table),
      schemas: paths?.map((path) => readSchemaFile(resolve(folder, path))),
    },
    severities,
    rules: known.filter(({ name }) => severities[name] !== "off"),
    exclude: exclude === undefined ? null : new Patterns(folder, readStrings("exclude", exclude)),
  };
}

function parseToml(text: string): Record<string, unknown> {
  const toml = createRequire(import.meta.url)("smol-toml") as typeof Toml;
  try {
    return toml.parse(text);
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    const [summary = ""] = error.message.split("\n");
    throw new SettingsError(`${summary} (line ${error.line}, column ${error.column}).`);
  }
}

/** Null where the file is missing, or is a pyproject.toml that doesn't speak of unudf. */
function readSettingsFile(folder: string, name: string, known: readonly Rule[]): Settings | null {
  const path = join(folder, name);
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return null;
    const { text } = decode(path, readFileSync(path));
    const isShared = name === "pyproject.toml";
    if (isShared && !/\bunudf\b/.test(text)) return null;
    const root = parseToml(text);
    const section = readTable("tool", root["tool"] ?? {})["unudf"];
    if (section === undefined) return isShared ? null : readSettings(folder, root, known);
    return readSettings(folder, readTable("tool.unudf", section), known);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return null;
    throw new SettingsError(`${path}: ${describeError(error)}`);
  }
}

/** Gives each file the settings of the nearest folder that has any. */
export class SettingsFinder {
  private readonly byFolder = new Map<string, Settings>();

  constructor(
    private readonly known: readonly Rule[],
    private readonly overrides: Overrides = {},
  ) {
    targetWith(DEFAULT_TARGET, overrides);
  }

  for(path: string): Settings {
    return this.inFolder(dirname(path));
  }

  isExcluded(path: string): boolean {
    return this.for(path).exclude?.verdictOn(path, false) === true;
  }

  private overridden(target: Target): Target {
    const { schemas = target.schemas } = this.overrides;
    return { ...targetWith(target, this.overrides), schemas };
  }

  private inFolder(folder: string): Settings {
    let settings = this.byFolder.get(folder);
    if (!settings) {
      const own =
        readSettingsFile(folder, "unudf.toml", this.known) ??
        readSettingsFile(folder, "pyproject.toml", this.known) ??
        (dirname(folder) === folder ? readSettings(folder, {}, this.known) : null);
      settings = own
        ? { ...own, target: this.overridden(own.target) }
        : this.inFolder(dirname(folder));
      this.byFolder.set(folder, settings);
    }
    return settings;
  }
}
