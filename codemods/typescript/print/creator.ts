/** Prints a creator, and the idioms that it needs, as functions. */

import type { Comment, Notes } from "../../../compiler/terms/notes.js";
import { subterms, type Term } from "../../../compiler/terms/term.js";
import { functionNameOf } from "../../../engine/builtins/registry.js";
import type { Container } from "../../../languages/typescript/lift/naming.js";
import type { IdiomFunction } from "../../printing/idioms.js";
import { freeName, joinWords, wordsOf } from "../../printing/names.js";
import { type Block, capturedNames, planFunction } from "../../printing/plan.js";
import { ExpressionPrinter, type InputSource, type Vocabulary } from "./expression.js";

const KEYWORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return static
  super switch this throw true try typeof undefined var void while with yield Infinity Map NaN Object String`.split(
    /\s+/,
  ),
);
/** A parameter that is made a Column more often than this is made one once, at the top. */
const MOST_CONVERSIONS = 2;

export interface Parameter {
  readonly name: string;
  readonly variadic: boolean;
  readonly fallback: string | null;
}

export interface Source {
  readonly body: Term;
  readonly notes: Notes;
  readonly parameters: readonly Parameter[];
  readonly containers: ReadonlyMap<string, Container>;
  readonly comments: readonly Comment[];
  /** The lines of comment that the function starts with. */
  readonly heading?: readonly string[];
}

/** The spellings that a file would give to names, asked for without being used. */
export interface Speller extends Vocabulary {
  rootOf(name: string, kind: "engine" | "idiom"): string;
}

export interface PrintedFunction {
  /** `(a: ColumnOrName): Column`. */
  readonly signature: string;
  readonly statements: string;
}

/** The names that the body reads from outside, which no parameter or local may hide. */
function namesReadBy(body: Term, speller: Speller): Set<string> {
  const engineNames = (term: Term): string[] => {
    if (term.kind === "call") return [functionNameOf(term.name) ?? "col"];
    return term.kind === "case"
      ? ["when"]
      : term.kind === "struct"
        ? ["struct"]
        : term.kind === "parameter" && term.variadic
          ? ["array"]
          : [];
  };
  const parts = subterms(body);
  return new Set([
    ...["col", "lit", ...parts.flatMap(engineNames)].map((name) => speller.rootOf(name, "engine")),
    ...parts.flatMap((term) =>
      term.kind === "idiom" ? speller.rootOf(term.idiom.name, "idiom") : capturedNames(term),
    ),
  ]);
}

function prepare(source: Source, speller: Speller): { block: Block; names: string[] } {
  const read = namesReadBy(source.body, speller);
  const isReserved = (name: string): boolean => KEYWORDS.has(name) || read.has(name);
  const given = source.parameters.map(({ name }) => name);
  const names = given.map((name) =>
    isReserved(name)
      ? freeName(`${name}Col`, "camel", (each) => isReserved(each) || given.includes(each))
      : name,
  );
  const { notes, comments } = source;
  return {
    names,
    block: planFunction(source.body, {
      notes,
      comments,
      casing: "camel",
      parameters: names,
      isReserved,
      mayRebind: false,
    }),
  };
}

function printerFor(
  source: Source,
  speller: Speller,
  inputs: readonly InputSource[],
): ExpressionPrinter {
  const byName = new Map(
    source.parameters.flatMap(({ name }, i) => (inputs[i] ? [[name, inputs[i]] as const] : [])),
  );
  const printer = new ExpressionPrinter(speller, byName, source.containers);
  for (const term of subterms(source.body)) if (term.kind === "spread") printer.noteSpread(term);
  return printer;
}

/** With `takesNames`, each parameter is a Column or a column's name. */
export function printFunction(
  source: Source,
  speller: Speller,
  takesNames: boolean,
): PrintedFunction {
  const { block, names } = prepare(source, speller);
  const conversions = names.map(() => 0);
  const print = (converted: readonly boolean[]): string => {
    const inputs = names.map((name, i): InputSource => ({
      asColumnOrName: () => name,
      asColumn: () => {
        conversions[i] = (conversions[i] ?? 0) + 1;
        return converted[i] ? name : `${speller.engine("col")}(${name})`;
      },
    }));
    return printerFor(source, speller, inputs).statements(block);
  };
  print(names.map(() => !takesNames));
  const converted = conversions.map((count) => !takesNames || count > MOST_CONVERSIONS);
  const prologue = names.map((name, i) =>
    takesNames && converted[i] ? `${name} = ${speller.engine("col")}(${name});\n` : "",
  );

  const used = new Set(
    subterms(source.body).flatMap((term) => (term.kind === "parameter" ? term.name : [])),
  );
  const annotation = (type: string, suffix = ""): string =>
    speller.isTyped ? `: ${speller.engine(type)}${suffix}` : "";
  const parameters = source.parameters.map(({ name, variadic, fallback }, i) => {
    const own = `${used.has(name) || name.startsWith("_") ? "" : "_"}${names[i] ?? name}`;
    if (variadic) return `...${own}${annotation("ColumnOrName", "[]")}`;
    return `${own}${annotation(takesNames ? "ColumnOrName" : "Column")}${fallback === null ? "" : ` = ${speller.engine("lit")}(${fallback})`}`;
  });
  return {
    signature: `(${parameters.join(", ")})${annotation("Column")}`,
    statements: [...(source.heading ?? []), prologue.join("")].join("\n") + print(converted),
  };
}

/** The body as one expression over the arguments of its only call, if it needs no statement. */
export function printInline(
  source: Source,
  speller: Speller,
  inputs: readonly InputSource[],
): string | null {
  const { block } = prepare(source, speller);
  const isPlain =
    block.locals.length === 0 && source.comments.length === 0 && !source.heading?.length;
  return isPlain ? printerFor(source, speller, inputs).print(block.result, block, "column") : null;
}

export function printIdiom(
  { idiom, parameters, body, notes }: IdiomFunction,
  speller: Speller,
): string {
  const inputs = parameters.map((name) => ({ name, variadic: false, fallback: null }));
  const { signature, statements } = printFunction(
    { body, notes, parameters: inputs, containers: new Map(), comments: [] },
    speller,
    false,
  );
  return `/** ${idiom.doc} */\nfunction ${speller.idiom(idiom.name)}${signature} {\n${statements}\n}`;
}

export function camelCase(name: string): string {
  return joinWords(wordsOf(name), "camel");
}

/** Throws a Refusal if the creator would be too long to read. */
export function checkPrintable({ body, notes }: Source): void {
  planFunction(body, {
    notes,
    comments: [],
    casing: "camel",
    parameters: [],
    isReserved: () => false,
    mayRebind: false,
  });
}
