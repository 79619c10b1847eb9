/** Prints a term as calls of the engine's functions and of Column's methods. Prettier lays it out. */

import {
  argOf,
  branchesOf,
  isCall,
  isNullLiteral,
  type Term,
  type TermOf,
} from "../../../compiler/terms/term.js";
import { findBuiltin, functionNameOf, parameterKindAt } from "../../../engine/builtins/registry.js";
import { sameType, typeToDdl } from "../../../engine/types.js";
import type { Container } from "../../../languages/typescript/lift/naming.js";
import type { Comment } from "../../../compiler/terms/notes.js";
import type { Block } from "../../printing/plan.js";
import { plainValue, stringLiteral } from "./literals.js";

export interface Vocabulary {
  /** How the file spells an export of the engine. */
  engine(name: string): string;
  idiom(name: string): string;
  /** Whether annotations are written. */
  readonly isTyped: boolean;
}

/** How an input is read: as a Column, or where a column's name would do too. */
export interface InputSource {
  readonly asColumn: () => string;
  readonly asColumnOrName: () => string;
}

/** `column` takes a Column only, `name` also a column's name or a number, and `value` any plain value. */
type Position = "column" | "name" | "value";

const METHODS: Readonly<Record<string, string>> = {
  "+": "plus",
  "-": "minus",
  "*": "multiply",
  "/": "divide",
  "%": "mod",
  "=": "equalTo",
  "<=>": "eqNullSafe",
  "<": "lt",
  "<=": "leq",
  ">": "gt",
  ">=": "geq",
  "&": "bitwiseAND",
  "|": "bitwiseOR",
  "^": "bitwiseXOR",
  "[]": "getItem",
  in: "isin",
  isnull: "isNull",
  isnotnull: "isNotNull",
  isnan: "isNaN",
  contains: "contains",
  startswith: "startsWith",
  endswith: "endsWith",
  like: "like",
  rlike: "rlike",
};

/** These bring their arguments to one type, so a constant among them needs no cast of its own. */
const UNIFYING = [
  "+",
  "-",
  "*",
  "/",
  "%",
  "=",
  "<=>",
  "<",
  "<=",
  ">",
  ">=",
  "in",
  "coalesce",
  "greatest",
  "least",
  "array",
];

/** `lit` makes an integer of any other number. */
function hasFraction(value: Term | null): boolean {
  return value?.kind === "literal" && !Number.isInteger(value.value);
}

function commentLines(comments: readonly Comment[]): string {
  return comments.map(({ text }) => `${text.replaceAll("\r\n", "\n")}\n`).join("");
}

export class ExpressionPrinter {
  /** The variables of spreads, which hold what their list does. */
  private readonly items = new Map<Term, Position>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly inputs: ReadonlyMap<string, InputSource>,
    private readonly containers: ReadonlyMap<string, Container>,
  ) {}

  /** The locals of a block, and its `return`. */
  statements(block: Block): string {
    const locals = block.locals.map(({ name, term, comments }) => {
      const value =
        term.kind === "lambda" ? this.lambda(term, block, true) : this.spell(term, block, "column");
      return `${commentLines(comments)}const ${name} = ${value};\n`;
    });
    return `${locals.join("")}${commentLines(block.comments)}return ${this.print(block.result, block, "column")};`;
  }

  print(term: Term, block: Block, position: Position): string {
    const name = block.nameOf(term);
    if (name === undefined) return this.spell(term, block, position);
    const held = this.items.get(term) ?? "column";
    if (held === "column" || held === position) return name;
    return `${this.vocabulary.engine(held === "name" ? "col" : "lit")}(${name})`;
  }

  noteSpread(term: Term): void {
    const lambda = argOf(term, 1);
    const variable = lambda.kind === "lambda" ? lambda.variables[0] : undefined;
    if (variable) this.items.set(variable, argOf(term, 0).kind === "parameter" ? "name" : "value");
  }

  private spell(term: Term, block: Block, position: Position): string {
    const engine = (name: string, ...args: string[]): string =>
      `${this.vocabulary.engine(name)}(${args.join(", ")})`;
    const receiver = (): string => this.print(argOf(term, 0), block, "column");
    switch (term.kind) {
      case "literal": {
        const { source, cast } = plainValue(term);
        return this.constant(source, cast, typeof term.value === "string", position);
      }
      case "captured":
        return this.captured(term, position);
      case "parameter": {
        const input = this.input(term.name);
        if (term.variadic) return engine("array", `...${input.asColumnOrName()}`);
        return position === "name" ? input.asColumnOrName() : input.asColumn();
      }
      case "call":
        return this.call(term, block);
      case "cast":
        return `${receiver()}.cast(${stringLiteral(typeToDdl(term.type))})`;
      case "field":
        return `${receiver()}.getField(${stringLiteral(term.name)})`;
      case "case":
        return this.branches(term, block);
      case "struct":
        return engine(
          "struct",
          ...term.args.map(
            (arg, i) =>
              `${this.print(arg, block, "column")}.alias(${stringLiteral(term.names[i] ?? "")})`,
          ),
        );
      case "idiom":
        return `${this.vocabulary.idiom(term.idiom.name)}(${term.args.map((arg) => this.print(arg, block, "column")).join(", ")})`;
      case "lambda":
        return this.lambda(term, block, false);
      case "spread":
        return this.spread(term, block, position);
      case "variable":
        throw new Error(`the variable ${term.name} is out of its scope`);
    }
  }

  private input(name: string): InputSource {
    const input = this.inputs.get(name);
    if (!input) throw new Error(`there is no parameter ${name}`);
    return input;
  }

  private constant(
    source: string,
    cast: string | null,
    isText: boolean,
    position: Position,
  ): string {
    if (cast === null && (position === "value" || (position === "name" && !isText))) return source;
    return `${this.vocabulary.engine("lit")}(${source}${cast === null ? "" : `, ${stringLiteral(cast)}`})`;
  }

  private captured({ source, value, type }: TermOf<"captured">, position: Position): string {
    const container = this.containers.get(source);
    // An empty table doesn't show its type.
    const cast = value?.kind === "literal" ? typeToDdl(type) : null;
    if (type.kind === "map")
      return this.constant(
        container === "map" ? source : `new Map(Object.entries(${source}))`,
        cast,
        false,
        "column",
      );
    if (type.kind === "array")
      return this.constant(container === "set" ? `[...${source}]` : source, cast, false, "column");
    return this.constant(
      source,
      type.kind === "double" && !hasFraction(value) ? "double" : null,
      type.kind === "string",
      position,
    );
  }

  /** An argument that Spark widens by itself, to the type of another. */
  private unified(arg: Term, others: readonly Term[], block: Block, position: Position): string {
    const isTyped = (other: Term): boolean =>
      other.types.every((type) => sameType(type, arg.type)) &&
      (other.kind !== "literal" || plainValue(other).cast === null);
    const isWidened =
      arg.kind === "literal" && (arg.value === null || /^(double|bigint)$/.test(arg.type.kind));
    return isWidened && others.some(isTyped)
      ? this.constant(plainValue(arg).source, null, false, position)
      : this.print(arg, block, position);
  }

  private call(term: TermOf<"call">, block: Block): string {
    const { name, args } = term;
    const first = args[0];
    const print = (arg: Term, position: Position): string =>
      UNIFYING.includes(name)
        ? this.unified(arg, args, block, position)
        : this.print(arg, block, position);
    if (name === "and" || name === "or") {
      return args
        .map((arg) => this.print(arg, block, "column"))
        .reduce((left, right) => `${left}.${name}(${right})`);
    }
    if (name === "not" && first && isCall(first, "=") && block.nameOf(first) === undefined) {
      return `${this.unified(argOf(first, 0), first.args, block, "column")}.notEqual(${this.unified(argOf(first, 1), first.args, block, "value")})`;
    }
    const method = METHODS[name];
    if (method && first)
      return `${print(first, "column")}.${method}(${args
        .slice(1)
        .map((arg) => print(arg, "value"))
        .join(", ")})`;
    const [builtin, exported] = [findBuiltin(name), functionNameOf(name)];
    if (!builtin || !exported) throw new Error(`the engine exports no ${name}`);
    const printed = args.map((arg, i) =>
      print(arg, parameterKindAt(builtin, i) === "column" ? "name" : "value"),
    );
    return `${this.vocabulary.engine(exported)}(${printed.join(", ")})`;
  }

  private branches(term: Term, block: Block): string {
    const { branches, otherwise } = branchesOf(term);
    const values = [...branches.map((branch) => branch.then), otherwise];
    const value = (each: Term): string => this.unified(each, values, block, "value");
    const comments = (position: number): string => {
      const lines = commentLines(block.branchComments(term, position));
      return lines && `\n${lines}`;
    };
    const links = branches.map(({ when, then }, i) => {
      const args = `${this.print(when, block, "column")}, ${value(then)}`;
      return i === 0
        ? `${this.vocabulary.engine("when")}(${comments(0)}${args})`
        : `${comments(i)}.when(${args})`;
    });
    const isImplied = isNullLiteral(otherwise) && value(otherwise) === "null";
    return (
      links.join("") +
      (isImplied ? "" : `${comments(branches.length)}.otherwise(${value(otherwise)})`)
    );
  }

  private lambda(term: TermOf<"lambda">, outer: Block, isLocal: boolean): string {
    const block = outer.enter(term);
    const isAnnotated = isLocal && this.vocabulary.isTyped;
    const parameters = term.variables.map((variable, i) => {
      const own = block.variables[i] ?? "";
      const name = argOf(term, 0).free.has(variable) || own.startsWith("_") ? own : `_${own}`;
      const type = { column: "Column", name: "ColumnOrName", value: "Literal" }[
        this.items.get(variable) ?? "column"
      ];
      return isAnnotated ? `${name}: ${this.vocabulary.engine(type)}` : name;
    });
    const head = `(${parameters.join(", ")})${isAnnotated ? `: ${this.vocabulary.engine("Column")}` : ""}`;
    const isPlain = block.locals.length === 0 && block.comments.length === 0;
    return `${head} => ${isPlain ? this.print(block.result, block, "column") : `{\n${this.statements(block)}\n}`}`;
  }

  private spread(term: Term, block: Block, position: Position): string {
    const [list, lambda] = [argOf(term, 0), argOf(term, 1)];
    const source =
      list.kind === "parameter"
        ? this.input(list.name).asColumnOrName()
        : list.kind === "captured"
          ? list.source
          : "";
    const item = argOf(lambda, 0);
    if (this.items.get(item) === position) return `...${source}`;
    return `...${this.containers.get(source) === "set" ? `[...${source}]` : source}.map(${this.print(lambda, block, "column")})`;
  }
}
