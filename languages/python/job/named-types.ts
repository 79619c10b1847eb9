/**
 * Types that the engine lacks, which the project's text names where the graph doesn't look, as in
 * `CREATE TABLE`. Text can't show that a UDF gets such a column, only that it may.
 */

import type { Creator } from "../../../compiler/creator.js";
import type { Target } from "../../../compiler/target.js";
import { ParseError, readDataType } from "../../../engine/ddl.js";
import { Scanner } from "../../../engine/scanner.js";
import * as T from "../../../engine/types.js";
import { assuming } from "../../../job/hazards/hazard.js";
import { mayBeTimestamp } from "../../../job/time-zone.js";
import { isOnlyReadAsClock } from "../library/dates/zoneless.js";
import type { PythonModule } from "../names/project.js";
import { type OddText, withPlainText } from "../stand-ins.js";
import type { UdfSite } from "../udfs/site.js";
import { describeMention, type Mention, mentionsOf } from "./mentions.js";

/** A hint's `char(n)` reaches the UDF as a type, and is lost in any expression on the way. */
const SIGNS: Readonly<Record<OddText, { pattern: RegExp; words: readonly string[] }>> = {
  padded: {
    pattern: /\bchar(?:acter|type)?\s*\(\s*(?:length\s*=\s*)?\d+\s*\)(?<!unudf:.*)/i,
    words: ["char", "character", "CharType"],
  },
  collated: {
    pattern:
      /(?:(?:\bstring|char\(\d+\))\s+collate|\bdefault\s+collation)\s+(?!utf8_binary\b|utf8mb|utf8_general|latin|sql_)\w|\bcollate\s+(?:utf8_lcase|unicode)|\bcollate\(|\bStringType\(\s*[\w"']/i,
    words: ["collate", "collation", "StringType"],
  },
};

const TABLE = /\b(create|replace|alter)\s+(\w+\s+){0,3}table\b/i;
const COLUMN = /(?:[(,]|\bcolumns?\s)[\s"'\\]*(?:# MAGIC\s+)?`?(\w+)`?\s+(?=\w)/gi;
const LONGEST_STATEMENT = 20_000;

export function forTypesInProject(site: UdfSite, compiled: Creator, target: Target): Creator {
  const padded = forOddText(site, compiled, "padded", target);
  return checkTables(site, forOddText(site, padded, "collated", target));
}

/** In a project that has such columns, any text may come from one. */
function forOddText({ module }: UdfSite, creator: Creator, odd: OddText, target: Target): Creator {
  const placeOfSign = (): string | null => {
    const [mention] = mentionsOf(module, SIGNS[odd].pattern, SIGNS[odd].words);
    const isInSchema =
      odd === "collated" && target.schemas?.flatMap(T.unsupportedIn).some(T.isCollated);
    return mention ? describeMention(mention, module) : isInSchema ? "a schema file" : null;
  };
  const known = module.project.memo<string, string | null>(forOddText);
  const key = `${odd} ${module.path}`;
  if (!known.has(key)) known.set(key, placeOfSign());
  const place = known.get(key);
  if (!place) return creator;

  return [...creator.parameters].reduce((each, [name, input]) => {
    const what = odd === "padded" ? "is no char(n) column" : "has no collation";
    const doubt = `that \`${name}\` ${what}, like the one at ${place}`;
    return withPlainText(each, input, odd) ?? assuming(each, doubt);
  }, creator);
}

interface TableColumn {
  readonly name: string;
  readonly type: T.DataType;
  readonly mention: Mention;
}

/** The columns of the project's tables whose types are no kind of text, and have no translation. */
function oddColumnsAround(module: PythonModule): readonly TableColumn[] {
  const known = module.project.memo<string, readonly TableColumn[]>(oddColumnsAround);
  const words = ["create table", "replace table", "alter table"];
  const columns = known.get(module.path) ?? mentionsOf(module, TABLE, words).flatMap(oddColumnsAt);
  known.set(module.path, columns);
  return columns;
}

function oddColumnsAt(mention: Mention): TableColumn[] {
  const [statement = ""] = mention.text
    .slice(mention.end, mention.end + LONGEST_STATEMENT)
    .split(TABLE, 1);
  return [...statement.matchAll(COLUMN)].flatMap(({ 0: lead, 1: name = "", index }) => {
    try {
      const type = readDataType(new Scanner(statement.slice(index + lead.length)));
      const isOdd = T.unsupportedIn(type).some((leaf) => !T.isPadded(leaf) && !T.isCollated(leaf));
      return isOdd ? { name: name.toLowerCase(), type, mention } : [];
    } catch (error) {
      if (error instanceof ParseError) return [];
      throw error;
    }
  });
}

function checkTables(site: UdfSite, creator: Creator): Creator {
  const inSql = site.registration?.sqlCalls.flatMap((call) => call.arguments ?? []) ?? [];
  const names = [
    ...site.calls
      .flatMap((call) => call.arguments)
      .flatMap((arg) => (arg.types ? [] : (arg.columnName ?? []))),
    ...inSql.flatMap(({ types, text }) => (types ? [] : text.replace(/^.*\.|[\s`]/g, ""))),
  ].map((name) => name.toLowerCase());
  if (names.length === 0) return creator;

  const times = [...creator.parameters.values()].filter(mayBeTimestamp);
  const takesZoneless =
    !site.registration &&
    times.length > 0 &&
    times.every((each) => isOnlyReadAsClock(creator.body, each));
  const column = oddColumnsAround(site.module).find(
    ({ name, type }) =>
      names.includes(name) && !(takesZoneless && T.sameType(type, T.TIMESTAMP_NTZ)),
  );
  if (!column) return creator;
  const place = describeMention(column.mention, site.module);
  return assuming(
    creator,
    `that \`${column.name}\` isn't the ${T.typeToDdl(column.type)} column of the table at ${place}`,
  );
}
