/** A creator's parameters, and the lines that make Columns of them. */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import {
  moduleOf,
  placeOf,
  scopeAt,
  textOf,
  variableOf,
} from "../../languages/python/names/project.js";
import { entryOf } from "../../languages/python/entry.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { outerRange } from "../../languages/python/syntax/ast.js";
import { findAll, stringValue } from "../../languages/python/syntax/walk.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { capturedNames } from "../printing/plan.js";
import { functionOf } from "./definition.js";
import type { Spelling } from "./print/code.js";

/** Ruff would spread a longer one over five lines. */
const LONGEST_CONVERSION = 82;
/** More parameters than this are converted in one statement. */
const MOST_CONVERSIONS = 3;

export interface Parameter {
  readonly name: string;
  readonly kind: Ast.ParameterKind;
  /** Null for one that no call passes, and that stays a plain value. */
  readonly term: Term | null;
  readonly fallback: Ast.Expression | null;
  readonly annotation: Ast.Expression | null;
}

export function plainParameter(name: string): Parameter {
  return { name, kind: "keyword-only", term: null, fallback: null, annotation: null };
}

export function parametersOf(site: UdfSite, creator: Creator): Parameter[] {
  const written = functionOf(site)?.parameters ?? [];
  const captured = new Set(subterms(creator.body).flatMap(capturedNames));
  const columns = [...creator.parameters].map(([name, term]): Parameter => {
    if (captured.has(name)) refuse(`its parameter ${name} hides a value that it needs`);
    const own = written.find((each) => each.name.id === name);
    const kind = term.kind === "parameter" && term.variadic ? "variadic" : "positional";
    const [fallback, annotation] = [own?.default ?? null, own?.annotation ?? null];
    return { name, kind: own?.kind ?? kind, term, fallback, annotation };
  });
  const unpassed = (entryOf(site).node?.parameters ?? []).flatMap(
    ({ name, kind, default: fallback, annotation }) => {
      const isKept = fallback && !creator.parameters.has(name.id) && captured.has(name.id);
      return isKept ? { name: name.id, kind, term: null, fallback, annotation } : [];
    },
  );
  const position = ({ name }: Parameter): number =>
    written.findIndex((each) => each.name.id === name);
  const all = [...columns, ...unpassed];
  return all.every((each) => position(each) >= 0)
    ? all.sort((a, b) => position(a) - position(b))
    : all;
}

/** Whether an expression of the old function means the same in a def that stands at `place`. */
export function canMove(expression: Ast.Expression, place: Ast.Node): boolean {
  if (/[\r\n]/.test(textOf(expression)) && /"""|'''|#/.test(textOf(expression))) return false;
  return findAll(expression, "Name").every((name) => {
    const [there, here] = [variableOf(name), scopeAt(place).lookup(name.id)];
    if (there.stores.length === 0 && here.stores.length === 0) return true;
    const isInPlace =
      moduleOf(name) === moduleOf(place) && place.start <= name.start && name.end <= place.end;
    const isSet = there.stores.length === 1 && (there.stores[0]?.end ?? 0) <= place.start;
    return there === here && (isInPlace || isSet);
  });
}

export function checkDefaults(parameters: readonly Parameter[], place: Ast.Node): void {
  for (const parameter of parameters) {
    const { name, fallback } = parameter;
    if (fallback && !canMove(fallback, place)) {
      refuse(
        `the default of ${name} may mean something else where the UDF is made`,
        placeOf(fallback),
      );
    }
    const isCollection = fallback && ["Tuple", "Set", "Dict", "List"].includes(fallback.type);
    if (parameter.term && isCollection) {
      refuse(
        `${name} is a column in some calls and a Python collection in others`,
        placeOf(fallback),
      );
    }
  }
}

/** A default that is text would be read as a column's name, so it moves into the body. */
function hasTextDefault({ term, fallback }: Parameter): boolean {
  if (!term || !fallback) return false;
  if (fallback.type === "Constant") return stringValue(fallback) !== null;
  return fallback.type !== "UnaryOp" && term.types.some(({ kind }) => kind === "string");
}

/** `annotate` gives a parameter's annotation, if it gets one. */
export function printParameters(
  parameters: readonly Parameter[],
  annotate: (parameter: Parameter, mayBeNone: boolean) => string | null,
): string {
  const printed = parameters.flatMap((parameter, i) => {
    const { name, kind, fallback } = parameter;
    const value = hasTextDefault(parameter)
      ? "None"
      : fallback && textOf(fallback, outerRange(fallback));
    const annotation = annotate(parameter, value === "None");
    const text = [
      kind === "variadic" ? `*${name}` : name,
      annotation ? `: ${annotation}` : "",
      value ? `=${value}` : "",
    ].join("");
    const previous = parameters[i - 1]?.kind;
    const opensKeywords = kind === "keyword-only" && previous !== kind && previous !== "variadic";
    const closesPositions = kind === "positional-only" && parameters[i + 1]?.kind !== kind;
    return [...(opensKeywords ? ["*"] : []), text, ...(closesPositions ? ["/"] : [])];
  });
  return printed.join(", ");
}

export function printConversions(
  parameters: readonly Parameter[],
  needColumns: ReadonlySet<string>,
  used: ReadonlySet<string>,
  spelling: Spelling,
): string[] {
  const isName = (name: string): string =>
    `${spelling.builtin("isinstance")}(${name}, ${spelling.builtin("str")})`;
  const col = (name: string): string => `${spelling.sparkFunction("col")}(${name})`;
  const lit = (value: string): string => `${spelling.sparkFunction("lit")}(${value})`;
  const convert = (name: string, otherwise = name): string =>
    `${col(name)} if ${isName(name)} else ${otherwise}`;
  const assign = (name: string, mayBePlain: boolean): string[] => {
    const line = `${name} = ${convert(name, mayBePlain ? lit(name) : name)}`;
    if (line.length <= LONGEST_CONVERSION) return [line];
    const last = mayBePlain ? [`${name} = ${lit(name)}`] : [];
    return [`if ${isName(name)}:`, `    ${name} = ${col(name)}`, ...last];
  };

  const read = parameters.filter(({ name, term }) => term && used.has(name));
  const simple = read.filter(
    (p) => needColumns.has(p.name) && !p.fallback && p.kind !== "variadic",
  );
  const together = simple.length > MOST_CONVERSIONS ? simple : [];
  const names = together.map(({ name }) => name).join(", ");
  const separate = read.flatMap((parameter) => {
    const { name, kind, fallback } = parameter;
    if (together.includes(parameter)) return [];
    if (fallback && !hasTextDefault(parameter)) return assign(name, true);
    const filled = fallback
      ? [`if ${name} is None:`, `    ${name} = ${lit(textOf(fallback))}`]
      : [];
    if (!needColumns.has(name)) return filled;
    if (kind !== "variadic") return [...filled, ...assign(name, false)];
    return `${name} = [${convert("c")} for c in ${name}]`;
  });
  return names ? [`${names} = (${convert("c")} for c in (${names}))`, ...separate] : separate;
}
