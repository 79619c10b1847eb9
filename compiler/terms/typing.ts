import { AnalysisError, typeOfExpression } from "../../engine/analysis.js";
import type { Expression } from "../../engine/expression.js";
import {
  arrayOf,
  BOOLEAN,
  type DataType,
  sameType,
  structOf,
  typeToDdl,
} from "../../engine/types.js";
import { Refusal } from "../refusal.js";
import { nodeToExpression } from "./expression.js";
import { nodeKey, typesKey } from "./intern.js";
import type { Node, Term } from "./term.js";

const MOST_COMBINATIONS = 64;
const MOST_REMEMBERED = 20_000;

const BOOLEANS = [BOOLEAN];

const known = new Map<string, readonly DataType[]>();

/** Spark would reject the term, for at least one of the types that its arguments may have. */
export class IllTyped extends Refusal {}

export function distinctTypes(types: readonly DataType[]): DataType[] {
  if (types.length < 2) return [...types];
  return [...new Map(types.map((type) => [typeToDdl(type), type])).values()];
}

export function typesOfNode(node: Node, args: readonly Term[]): readonly DataType[] {
  const plain = plainTypes(node, args);
  if (plain) return plain;
  let key = nodeKey(node, []);
  for (const arg of args) key += `;${describe(arg)}`;
  let types = known.get(key);
  if (!types) {
    if (known.size > MOST_REMEMBERED) known.clear();
    known.set(key, (types = askEngine(node, args)));
  }
  return types;
}

function describe(arg: Term): string {
  const constant = arg.kind === "captured" ? (arg.value ?? arg) : arg;
  if (constant.kind === "literal") return `#${constant.id}`;
  return arg.kind === "lambda"
    ? `${arg.variables.length}${typesKey(arg.types)}`
    : typesKey(arg.types);
}

/** Conditions, cases and arrays are most of all terms, and may be long. Most convert nothing. */
function plainTypes(node: Node, args: readonly Term[]): readonly DataType[] | null {
  if (node.kind === "case") {
    const isValue = (i: number): boolean => i % 2 === 1 || i === args.length - 1;
    const isWellFormed = args.every((arg, i) => isValue(i) || isBoolean(arg));
    return isWellFormed ? sharedType(args.filter((_, i) => isValue(i))) : null;
  }
  if (node.kind !== "call") return null;
  if (node.name === "array") return sharedType(args)?.map(arrayOf) ?? null;
  const isConnective = node.name === "and" || node.name === "or";
  return isConnective && args.length > 1 && args.every(isBoolean) ? BOOLEANS : null;
}

function isBoolean({ types, type }: Term): boolean {
  return types.length === 1 && type.kind === "boolean";
}

/** The one type of all the terms but bare NULLs, if they have one. */
function sharedType(terms: readonly Term[]): readonly DataType[] | null {
  let first: Term | null = null;
  for (const term of terms) {
    if (term.types.length > 1 || term.kind === "lambda" || term.kind === "captured") return null;
    if (term.type.kind === "void") continue;
    first ??= term;
    if (!sameType(first.type, term.type)) return null;
  }
  return first?.types ?? null;
}

function askEngine(node: Node, args: readonly Term[]): DataType[] {
  const expression = nodeToExpression(node, args.map(placeholder));
  const types: DataType[] = [];
  let problem = "";
  for (const combination of combinations(args.map((arg) => arg.types))) {
    const schema = structOf(combination.map((type, i) => ({ name: `c${i}`, type })));
    try {
      types.push(typeOfExpression(expression, schema));
    } catch (error) {
      if (!(error instanceof AnalysisError)) throw error;
      // Arguments' types go together in ways that the sets don't record, so this may never occur.
      problem = error.message;
    }
  }
  if (types.length === 0) throw new IllTyped(`Spark has no such operation (${problem})`);
  return distinctTypes(types);
}

function placeholder(arg: Term, position: number): Expression {
  const constant = arg.kind === "captured" ? (arg.value ?? arg) : arg;
  if (constant.kind === "literal") {
    return { kind: "literal", value: constant.value, type: constant.type };
  }
  const column: Expression = { kind: "column", name: `c${position}` };
  if (arg.kind !== "lambda") return column;
  return { kind: "lambda", parameters: arg.variables.map((_, i) => `v${i}`), body: column };
}

/** Every way to pick one type from each set; past a limit, like types with one of them varied. */
function combinations(sets: readonly (readonly DataType[])[]): DataType[][] {
  const count = sets.reduce((product, set) => product * set.length, 1);
  if (count === 1) return [sets.map((set) => set[0] as DataType)];
  if (count <= MOST_COMBINATIONS) {
    return sets.reduce<DataType[][]>(
      (picks, set) => picks.flatMap((pick) => set.map((type) => [...pick, type])),
      [[]],
    );
  }
  return distinctTypes(sets.flat()).flatMap((base) => {
    const alike = sets.flatMap(
      (set) => set.find((type) => type.kind === base.kind) ?? set.slice(0, 1),
    );
    return sets.flatMap((set, i) => set.map((type) => alike.with(i, type)));
  });
}
