import type { SparkVersion } from "../../../compiler/target.js";
import {
  argOf,
  branchesOf,
  type Idiom,
  isNullLiteral,
  type Term,
} from "../../../compiler/terms/term.js";
import type { Block } from "../../printing/plan.js";
import { type PartPrinter, printCall } from "./calls.js";
import { plainToColumn } from "./captured.js";
import { atom, ATOM, type Code, invoke, LOOSEST, method, operand } from "./code.js";
import { type Spelling, verbatim } from "./code.js";
import { castTo, isPlainlyTyped, literalColumn, plainLiteral, stringLiteral } from "./literals.js";
import { isSmallBigint, takesTypeFromPeers, valuesOf } from "./peers.js";
import type { Mode } from "./signatures.js";
import { printTable } from "./tables.js";

/** What the whole function shares. */
export interface Printing {
  readonly spelling: Spelling;
  /** The oldest Spark that it must run on. */
  readonly spark: SparkVersion;
  /** A parameter where a Column is needed, or where its name would do too. */
  parameter(name: string, takesName: boolean): Code;
  /** Whether an idiom's function can be given a column's name at this position. */
  takesName(idiom: Idiom, position: number): boolean;
}

const PLAIN_KINDS: Readonly<Record<Mode, readonly string[]>> = {
  c: [],
  l: [],
  n: ["int"],
  f: ["int", "bigint", "double"],
  v: ["void", "boolean", "int", "bigint", "double", "string"],
  s: ["string"],
  i: ["int"],
  b: ["boolean"],
};

/** Prints the terms of one block. */
export class ExpressionPrinter implements PartPrinter {
  constructor(
    private readonly block: Block,
    private readonly printing: Printing,
    /** The variables of comprehensions, each with the list that it runs through. */
    private readonly items: ReadonlyMap<Term, Term> = new Map(),
  ) {}

  /** Whether a term is spelled out where it is used, so that its parent may take it apart. */
  isInline(term: Term): boolean {
    return this.block.nameOf(term) === undefined;
  }

  call(name: string, ...args: Code[]): Code {
    return invoke(this.printing.spelling.sparkFunction(name), ...args);
  }

  /** Code that gives a Column or, if `takesName`, perhaps a column's name. */
  column(term: Term, takesName = false): Code {
    const name = this.block.nameOf(term);
    if (name === undefined) return this.spellOut(term, takesName);
    if (isPlainText(term)) return this.call("lit", atom(name));
    const list = this.items.get(term);
    if (list?.kind === "captured") return plainToColumn(atom(name), term.type, this.spelling);
    if (list?.kind === "parameter") this.printing.parameter(list.name, takesName);
    return atom(name);
  }

  /** Whether the term can be a plain Python value in an argument of this mode. */
  isPlain(term: Term, mode: Mode): boolean {
    if (!term.types.every((type) => PLAIN_KINDS[mode].includes(type.kind))) return false;
    if (term.kind === "literal") return isPlainlyTyped(term.value, term.type);
    if (term.kind === "captured") {
      // A value that only the job knows may be None, which only `lit` is sure to take.
      return this.isInline(term) && !needsWidening(term) && (term.value !== null || mode === "v");
    }
    return this.items.get(term)?.kind === "captured";
  }

  argument(term: Term, mode: Mode): Code {
    if (term.kind === "spread") return this.spread(term, mode);
    if (!this.isPlain(term, mode)) return this.column(term, "cnf".includes(mode));
    if (term.kind === "literal" && (this.isInline(term) || !isPlainText(term)))
      return plainLiteral(term.value, term.type, this.spelling);
    return term.kind === "captured" ? verbatim(term.source) : atom(this.block.nameOf(term) ?? "");
  }

  /** An argument that Spark brings to one type with its peers. */
  amongPeers(term: Term, peers: readonly Term[], mode: Mode): Code {
    if (!takesTypeFromPeers(term, peers)) return this.argument(term, mode);
    return mode === "c" ? this.call("lit", this.untyped(term)) : this.untyped(term);
  }

  /** A literal with the type that Python gives it. */
  untyped(term: Term): Code {
    if (term.kind !== "literal") throw new Error(`a ${term.kind} is no literal`);
    return plainLiteral(term.value, term.type, this.spelling);
  }

  /** The term itself, even if a local holds it. */
  spellOut(term: Term, takesName = false): Code {
    switch (term.kind) {
      case "literal":
        return literalColumn(term.value, term.type, this.spelling);
      case "parameter":
        if (!term.variadic) return this.printing.parameter(term.name, takesName);
        return this.call("array", atom(`*${this.printing.parameter(term.name, true).text}`));
      case "captured": {
        const column = plainToColumn(verbatim(term.source), term.type, this.spelling);
        return needsWidening(term) ? castTo(column, term.type) : column;
      }
      case "call":
        return printTable(term, this.spelling) ?? printCall(term, this);
      case "cast":
        return castTo(this.column(argOf(term, 0)), term.type);
      case "case":
        return this.whenChain(term);
      case "field":
        return this.subscript(argOf(term, 0), stringLiteral(term.name));
      case "struct": {
        const fields = term.names.map((name, i) =>
          method(this.column(argOf(term, i)), "alias", stringLiteral(name)),
        );
        return this.call("struct", ...fields);
      }
      case "lambda": {
        const inner = this.block.enter(term);
        const body = this.within(inner).column(inner.result);
        return { text: `lambda ${inner.variables.join(", ")}: ${body.text}`, precedence: LOOSEST };
      }
      case "idiom": {
        const args = term.args.map((arg, i) =>
          this.column(arg, this.printing.takesName(term.idiom, i)),
        );
        return invoke(this.spelling.idiom(term.idiom.name), ...args);
      }
      default:
        throw new Error(`a ${term.kind} can't stand here`);
    }
  }

  subscript(container: Term, key: Code): Code {
    return atom(`${operand(this.column(container), ATOM)}[${key.text}]`);
  }

  /** The printer for a lambda's block. */
  within(inner: Block, items = this.items): ExpressionPrinter {
    return new ExpressionPrinter(inner, this.printing, items);
  }

  get spark(): SparkVersion {
    return this.printing.spark;
  }

  private get spelling(): Spelling {
    return this.printing.spelling;
  }

  private spread(term: Term, mode: Mode): Code {
    const list = argOf(term, 0);
    const lambda = argOf(term, 1);
    const variable = lambda.kind === "lambda" ? lambda.variables[0] : undefined;
    if (!variable || (list.kind !== "captured" && list.kind !== "parameter")) {
      throw new Error("a spread needs a plain list and a lambda");
    }
    const inner = this.block.enter(lambda);
    const printer = this.within(inner, new Map([...this.items, [variable, list]]));
    const [name = ""] = inner.variables;
    const nested = this.block.nameOf(lambda);
    const item = nested
      ? invoke(nested, printer.column(variable))
      : printer.argument(inner.result, mode);
    const source =
      list.kind === "captured" ? verbatim(list.source) : this.printing.parameter(list.name, true);
    const items = operand(source, ATOM);
    return atom(item.text === name ? `*${items}` : `*[${item.text} for ${name} in ${items}]`);
  }

  private whenChain(term: Term): Code {
    const { branches, otherwise } = branchesOf(term);
    const values = valuesOf(term);
    // One cast at the end reads better than one on every value.
    const castsOnce =
      values.some(isSmallBigint) && values.every((v) => isSmallBigint(v) || isNullLiteral(v));
    const value = (each: Term): Code =>
      castsOnce ? this.untyped(each) : this.amongPeers(each, values, "v");

    const links = branches.map(({ when, then }, i) => {
      const callee = i === 0 ? this.spelling.sparkFunction("when") : ".when";
      return invoke(callee, this.column(when), value(then)).text;
    });
    const last = value(otherwise);
    if (last.text !== "None") links.push(`.otherwise(${last.text})`);

    const comments = links.map((_, i) => this.block.branchComments(term, i));
    const lines = links.flatMap((link, i) => [...(comments[i] ?? []).map((c) => c.text), link]);
    const chain = atom(lines.length > links.length ? `(\n${lines.join("\n")}\n)` : links.join(""));
    return castsOnce ? castTo(chain, term.type) : chain;
  }
}

/** A local keeps such a term as a str, which serves also where no Column would. */
export function isPlainText(term: Term): boolean {
  return term.kind === "literal" && typeof term.value === "string";
}

/** Whether `lit` would give a captured value another type than the term has. */
function needsWidening(term: Term): boolean {
  if (term.kind !== "captured" || term.value?.kind !== "literal") return false;
  return isSmallBigint(term.value) || ["array", "map", "decimal"].includes(term.type.kind);
}
