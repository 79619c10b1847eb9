/**
 * Notebooks that jupytext and nbconvert save as Python scripts. One that has neither magics nor
 * parameters means the same as a script, and is read as one.
 */

import { parse } from "../../../languages/python/syntax/parse.js";
import { stringValue } from "../../../languages/python/syntax/walk.js";
import { readCell } from "./cell-magics.js";
import { type Cell, commentedCell } from "./cells.js";
import { type Block, type SourceFormat, SourceNotebook } from "./source-notebook.js";
import { behind, lineByLine, type Translation, translatedCell } from "./translation.js";

/** `# %%` starts a cell in the percent format, and `# +` and `# -` bound one in the light format. */
const PERCENT_MARKER = /^# ?%%(?:[ \t].*)?$/m;
const LIGHT_MARKER = /^# (?:\+(?:[ \t].*)?|-)$/m;
const PARAMETERS_TAG = /^# ?(?:%%|\+).*\btags"?\s*[=:]\s*\[[^\]]*parameters["']/m;
const COMMENTED_MAGIC = /^([ \t]*)# ((?:[\w, ]+= *)?%%?[a-z]\w*(?:\s.*)?)$/m;
const OWN_LANGUAGE = /^# ?(?:%%|\+).*\blanguage="(\w+)"/m;

const COMMENTED_MAGICS = lineByLine(
  (line) => line.replace(COMMENTED_MAGIC, "$1$2"),
  (line) => line.replace(/^([ \t]*)((?:[\w, ]+= *)?%%?[a-z])/, "$1# $2"),
);

function readPython(code: string): Cell {
  return readCell(code, "python");
}

/** A comment or a string may only look like a magic. */
function orAsWritten(cell: Cell): Cell {
  return cell.problem ? readPython(cell.source) : cell;
}

function readJupytextCell({ marker, source }: Block): Cell {
  if (/\[(markdown|md|raw)\]/.test(marker)) return commentedCell(source, "prose");
  const language = OWN_LANGUAGE.exec(marker)?.[1];
  if (language !== undefined && !/^py/.test(language)) {
    const kind = language === "sql" ? "sql" : "unread";
    return translatedCell(source, behind("#"), (code) => commentedCell(code, kind));
  }
  const isAllCommented = /^\s*# %%[a-z]/.test(source) && !/^[ \t]*[^#\s]/m.test(source);
  const cell = translatedCell(source, isAllCommented ? behind("#") : COMMENTED_MAGICS, readPython);
  return isAllCommented ? { ...cell, problem: null } : orAsWritten(cell);
}

function jupytext(marker: RegExp): SourceFormat {
  return {
    marker,
    read: readJupytextCell,
    holdsParameters: (block) => PARAMETERS_TAG.test(block.marker),
    isCell: (block) => block.marker !== "",
  };
}

const PROMPT = /^# In\[[ \d*]*\]:$/m;
const MAGIC_CALL = /^([ \t]*(?:[\w, ]+= *)?)(get_ipython\(\)\.(?:run_line_)?magic\(.*\))$/m;
const CELL_MAGIC_CALL = /^get_ipython\(\)\.run_cell_magic\(.*\)$/m;

/** The arguments of a call that has only strings for them. */
function stringArguments(call: string): string[] | null {
  const { module, error } = parse(call);
  const [statement, another] = module.body;
  if (error || another || statement?.type !== "Expr" || statement.value.type !== "Call")
    return null;
  const strings = statement.value.args.map(stringValue);
  return strings.every((each) => each !== null) ? strings : null;
}

function magicCall(method: string, strings: readonly string[]): string {
  const quoted = strings.map((each) => each.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n"));
  return `get_ipython().${method}('${quoted.join("', '")}')`;
}

const MAGIC_CALLS = lineByLine(
  (line) => {
    const [, lead = "", call] = MAGIC_CALL.exec(line) ?? [];
    const magic = call === undefined ? undefined : stringArguments(call)?.join(" ");
    return magic === undefined || magic.includes("\n") ? line : `${lead}%${magic}`;
  },
  (line) => {
    const [, lead = "", name, rest = ""] = /^([ \t]*(?:[\w, ]+= *)?)%(\w+) ?(.*)$/.exec(line) ?? [];
    return name === undefined ? line : lead + magicCall("run_line_magic", [name, rest]);
  },
);

/** A whole cell in one call, on the first line. Below it there may be Markdown, as comments. */
function cellMagicCall(call: string, [name, options, body]: readonly string[]): Translation {
  const header = `%%${name ?? ""} ${options ?? ""}\n`;
  const ending = body?.endsWith("\n") ? "\n" : "";
  return {
    decode: () => header + (body ?? "").trimEnd(),
    encode(code, saved) {
      const strings = [name ?? "", options ?? "", code.slice(header.length) + ending];
      return magicCall("run_cell_magic", strings) + saved.slice(call.length);
    },
    savedOffset: () => 0,
  };
}

function readConvertedCell({ source }: Block): Cell {
  const [first = "", ...others] = source.trim().split("\n");
  const isOneCall = CELL_MAGIC_CALL.test(first) && others.every((line) => /^(#|$)/.test(line));
  const strings = isOneCall ? stringArguments(first) : null;
  const translation = strings?.length === 3 ? cellMagicCall(first, strings) : MAGIC_CALLS;
  return orAsWritten(translatedCell(source, translation, readPython));
}

const NBCONVERT: SourceFormat = {
  marker: PROMPT,
  read: readConvertedCell,
  isCell: (block) => block.marker !== "",
};

/** All of a project passes through here, so cheap tests come first. */
function formatOf(saved: string): SourceFormat | null {
  if (saved.includes("get_ipython()") && (MAGIC_CALL.test(saved) || CELL_MAGIC_CALL.test(saved))) {
    return NBCONVERT;
  }
  const isPercent = saved.includes("%%") && PERCENT_MARKER.test(saved);
  const isLight =
    saved.includes("jupytext:") || (saved.includes("# +") && PARAMETERS_TAG.test(saved));
  if (!isPercent && !isLight) return null;
  if (![COMMENTED_MAGIC, PARAMETERS_TAG, OWN_LANGUAGE].some((sign) => sign.test(saved)))
    return null;
  return jupytext(isPercent ? PERCENT_MARKER : LIGHT_MARKER);
}

/** Editors let people mark cells within a block too. */
const CELL_IN_BLOCK = /^[ \t]*# ?%%(?:[ \t].*)?\r?\n(?:[ \t]*(?:#.*)?\r?\n)*[ \t]+[^#\s]/m;

/** Null for an ordinary script, and for one whose cells are no programs by themselves. */
export function openScript(saved: string): SourceNotebook | null {
  const format = formatOf(saved);
  const notebook = format && !CELL_IN_BLOCK.test(saved) ? new SourceNotebook(saved, format) : null;
  return notebook?.brokenCells.length === 0 ? notebook : null;
}
