/** A seeded generator of Python UDFs. They are well typed, but free to meet None and to raise. */

import { generator } from "../../verify/rows.js";
import type { Trial } from "./comparison.js";
import { CONSTANTS, ERRORS, EXPRESSIONS, PREAMBLE, type Sort, SORTS } from "./grammar.js";

const ALL_SORTS = Object.keys(SORTS) as Sort[];
const COMMON_SORTS: Sort[] = ["i", "i", "s", "s", "s", "f", "f", "b", "I", "S", "F"];
const ELEMENTS: Partial<Record<Sort, Sort>> = { I: "i", F: "f", S: "s" };

interface Variable {
  readonly name: string;
  readonly sort: Sort;
  /** A list that the function made itself, and so may change. */
  readonly isOwn?: boolean;
}

export function generateTrial(seed: number): Trial {
  return new Generator(seed).trial();
}

class Generator {
  private readonly random: () => number;
  private names = 0;
  private result: Sort = "i";

  constructor(seed: number) {
    this.random = generator(seed);
  }

  trial(): Trial {
    const parameters = Array.from({ length: 1 + this.below(3) }, () =>
      this.variable(this.pick(COMMON_SORTS)),
    );
    this.result = this.chance(0.5) ? this.pick(parameters).sort : this.pick(COMMON_SORTS);
    const scope = [...parameters];
    const body = [
      ...this.block(scope, this.below(4), 2, false),
      `return ${this.expression(this.result, scope, 2)}`,
    ];
    return {
      source: `${PREAMBLE}def f(${parameters.map(({ name }) => name).join(", ")}):\n${indent(body).join("\n")}`,
      columns: parameters
        .map(({ name, sort }) => `${name} ${this.pick(SORTS[sort].columns)}`)
        .join(", "),
      returns: SORTS[this.result].returns,
    };
  }

  private block(scope: Variable[], length: number, depth: number, isInLoop: boolean): string[] {
    return Array.from({ length }, () => this.statement(scope, depth, isInLoop)).flat();
  }

  private statement(scope: Variable[], depth: number, isInLoop: boolean): string[] {
    const value = (sort: Sort, within = scope): string =>
      this.expression(sort, within, 1 + this.below(2));
    const nested = (within: Variable[], inLoop = isInLoop): string[] =>
      indent(this.block([...within], 1 + this.below(2), depth - 1, inLoop));
    const target = this.pick(scope);
    const element = ELEMENTS[target.sort];
    switch (this.below(depth > 0 ? 12 : 7)) {
      case 0:
      case 1: {
        const sort = this.pick(COMMON_SORTS);
        const isOwn = ELEMENTS[sort] !== undefined && this.chance(0.6);
        const source = isOwn ? "[]" : this.chance(0.3) ? this.pick(CONSTANTS[sort]) : value(sort);
        const variable = { ...this.variable(sort), isOwn };
        scope.push(variable);
        return [`${variable.name} = ${source}`];
      }
      case 2:
      case 3:
        if (target.isOwn && element) return [`${target.name}.append(${value(element)})`];
        return [
          `${target.name} ${"ifs".includes(target.sort) && this.chance(0.6) ? "+=" : "="} ${value(target.sort)}`,
        ];
      case 4:
        return [
          `if ${target.name} is None:`,
          `    return ${this.chance(0.5) ? "None" : value(this.result)}`,
        ];
      case 5:
        return [`if ${value("b")}:`, `    return ${value(this.result)}`];
      case 6:
        return [
          `if ${value("b")}:`,
          `    ${isInLoop ? this.pick(["break", "continue"]) : `raise ValueError("bad")`}`,
        ];
      case 7:
      case 8:
        return [
          `if ${value(this.pick(["b", "b", target.sort]))}:`,
          ...nested(scope),
          ...(this.chance(0.5) ? ["else:", ...nested(scope)] : []),
        ];
      case 9:
        return ["try:", ...nested(scope), `except ${this.pick(ERRORS)}:`, ...nested(scope)];
      default: {
        const sort = this.pick<Sort>(["I", "S", "F"]);
        const item = this.variable(ELEMENTS[sort] ?? "i");
        const iterable = value(
          sort,
          scope.filter(({ isOwn }) => !isOwn),
        );
        return [`for ${item.name} in ${iterable}:`, ...nested([...scope, item, item], true)];
      }
    }
  }

  private expression(sort: Sort, scope: readonly Variable[], depth: number): string {
    const own = scope.filter((variable) => variable.sort === sort);
    if (depth <= 0 || this.chance(0.15)) {
      return own.length > 0 && this.chance(0.8) ? this.pick(own).name : this.pick(CONSTANTS[sort]);
    }
    if (this.chance(0.12)) {
      const [test, then] = [
        this.expression("b", scope, depth - 1),
        this.expression(sort, scope, depth - 1),
      ];
      return `(${then} if ${test} else ${this.chance(0.3) ? "None" : this.expression(sort, scope, depth - 1)})`;
    }
    // Of two templates, the one that can use the variables at hand.
    const fit = (template: string): number =>
      scope.filter((each) => template.includes(`$${each.sort}`)).length;
    const [first, second] = [this.pick(EXPRESSIONS[sort]), this.pick(EXPRESSIONS[sort])];
    return this.fill(fit(first) >= fit(second) ? first : second, scope, depth);
  }

  private fill(template: string, scope: readonly Variable[], depth: number): string {
    const bound: Variable[] = [];
    const text = template.replace(/@(\w) /g, (_, sort: Sort) => {
      bound.push(this.variable(sort));
      return "";
    });
    const unnamed = [...bound];
    const holes = new RegExp(`([$%])([${ALL_SORTS.join("")}])(?!\\w)`, "g");
    return text.replace(holes, (hole, mark: string, sort: Sort, offset: number) => {
      if (mark === "%") return unnamed.shift()?.name ?? hole;
      const isIterable =
        bound.length > 0 &&
        ELEMENTS[sort] !== undefined &&
        / in [^%]*$/.test(text.slice(0, offset));
      const isOutside = isIterable || /\), $/.test(text.slice(0, offset));
      return this.expression(sort, isOutside ? scope : [...scope, ...bound, ...bound], depth - 1);
    });
  }

  private variable(sort: Sort): Variable {
    return { name: `${ELEMENTS[sort] ? `${sort.toLowerCase()}s` : sort}${this.names++}`, sort };
  }

  private chance(probability: number): boolean {
    return this.random() < probability;
  }

  private below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `    ${line}`);
}
