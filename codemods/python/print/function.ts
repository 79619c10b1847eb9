/** Prints a term as a `def`, indented by four spaces and not yet formatted. */

import { DEFAULT_TARGET, type SparkVersion } from "../../../compiler/target.js";
import type { Comment, Notes } from "../../../compiler/terms/notes.js";
import { type Idiom, isCall, type Term } from "../../../compiler/terms/term.js";
import { expandIdiom } from "../../printing/idioms.js";
import { type Block, planFunction } from "../../printing/plan.js";
import { atom, type Code, type Spelling } from "./code.js";
import { ExpressionPrinter, isPlainText, type Printing } from "./expression.js";
import { castTo } from "./literals.js";

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
   for from global if import in is lambda nonlocal not or pass raise return try while with
   yield`.split(/\s+/),
);

const ONCE_NOTE = "# Spark computes a lambda's argument once, but a variable at each use.";

export interface Body {
  readonly term: Term;
  readonly notes: Notes;
  readonly parameters: readonly string[];
  readonly comments: readonly Comment[];
  /** Whether the result stands where a UDF's call stood. */
  readonly replacesCall: boolean;
  /** Where the source's first statement starts. The comments before it stay at the top. */
  readonly firstStatement?: number;
  /** The oldest Spark that it must run on, if that isn't the oldest of all. */
  readonly spark?: SparkVersion;
}

export function isKeyword(name: string): boolean {
  return KEYWORDS.has(name);
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `    ${line}`);
}

/**
 * Plans a body so that no variable hides a name that it needs. Which names those are shows only
 * in print, so `print` is tried once on a draft.
 */
export function printPlanned<Result>(
  body: Body,
  spelling: Spelling,
  print: (block: Block, spelling: Spelling) => Result,
  reserved: Iterable<string> = [],
): Result {
  const needed = new Set(reserved);
  const note = (spelled: string): string => {
    needed.add(spelled.split(".")[0] ?? spelled);
    return spelled;
  };
  const recording: Spelling = {
    sparkFunction: (name) => note(spelling.sparkFunction(name)),
    builtin: (name) => note(spelling.builtin(name)),
    idiom: (name) => note(spelling.idiom(name)),
  };
  const isReserved = (name: string): boolean => needed.has(name) || isKeyword(name);
  const plan = (): Block =>
    planFunction(body.term, { ...body, casing: "snake", mayRebind: true, isReserved });
  print(plan(), recording);
  return print(plan(), spelling);
}

/** The statements of a function. `prelude` is told which parameters must be made Columns. */
export function printBody(
  body: Body,
  spelling: Spelling,
  prelude: (needColumns: ReadonlySet<string>, spelling: Spelling) => string[] = () => [],
): string[] {
  return printPlanned(body, spelling, (block, spelled) => {
    const needColumns = new Set<string>();
    const printing: Printing = {
      spelling: spelled,
      spark: body.spark ?? DEFAULT_TARGET.spark,
      takesName: idiomTakesName,
      parameter(name, takesName) {
        if (!takesName) needColumns.add(name);
        return atom(name);
      },
    };
    const printer = new ExpressionPrinter(block, printing);
    const opening = block.comments.filter(({ start }) => start < (body.firstStatement ?? 0));
    const statements = printBlock(block, printer, printResult(body, printer), opening);
    return [...opening.map(({ text }) => text), ...prelude(needColumns, spelled), ...statements];
  });
}

const columnsOfIdioms = new WeakMap<Idiom, ReadonlySet<string>>();

export function idiomTakesName(idiom: Idiom, position: number): boolean {
  if (!columnsOfIdioms.has(idiom)) {
    const { body: term, notes, parameters } = expandIdiom(idiom);
    const same = (name: string): string => name;
    const body = { term, notes, parameters, comments: [], replacesCall: false };
    printBody(body, { sparkFunction: same, builtin: same, idiom: same }, (needColumns) => {
      columnsOfIdioms.set(idiom, needColumns);
      return [];
    });
  }
  return !columnsOfIdioms.get(idiom)?.has(idiom.parameters[position]?.name ?? "");
}

/**
 * Spark treats some Columns unlike a call. A column or a field hands on its metadata and names a
 * field of a struct, and `groupBy` and `orderBy` read an int as a position. A cast ends all that.
 */
export function printResult({ term, replacesCall }: Body, printer: ExpressionPrinter): Code {
  const isOrdinal = ["literal", "captured"].includes(term.kind) && printer.isPlain(term, "i");
  const [container, key] = term.args;
  const isLookup =
    isCall(term, "[]", "element_at", "try_element_at") &&
    container?.type.kind === "map" &&
    key?.reads !== "columns";
  const isNamed =
    isLookup || term.kind === "field" || (term.kind === "parameter" && !term.variadic);
  const code = printer.column(term);
  return replacesCall && (isOrdinal || isNamed) ? castTo(code, term.type) : code;
}

function printBlock(
  block: Block,
  printer: ExpressionPrinter,
  result: Code,
  printed: readonly Comment[] = [],
): string[] {
  const texts = (comments: readonly Comment[]): string[] => comments.map(({ text }) => text);
  const locals = block.locals.flatMap(({ name, term, comments, computesOnce }) => {
    if (term.kind !== "lambda") {
      const value = isPlainText(term) ? printer.untyped(term) : printer.spellOut(term);
      return [...texts(comments), `${name} = ${value.text}`];
    }
    const inner = block.enter(term);
    const nested = printer.within(inner);
    const statements = printBlock(inner, nested, nested.column(inner.result));
    const why = computesOnce ? [ONCE_NOTE] : [];
    return [`def ${name}(${inner.variables.join(", ")}):`, ...indented([...why, ...statements])];
  });
  const closing = block.comments.filter((comment) => !printed.includes(comment));
  return [...locals, ...texts(closing), `return ${result.text}`];
}
