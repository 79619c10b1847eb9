/**
 * Turns resolved expressions into JavaScript statements for one row.
 *
 * The source holds only names made here, operators and numbers. Every string, pattern and
 * function is passed in as a value, so a user's text never becomes code.
 */

import { EvaluationError } from "../errors.js";
import type { Datum } from "../expression.js";
import { RUN } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import { compileOnce } from "./code-cache.js";
import { Numbering } from "./numbering.js";
import { assignment, isTrue, NEVER, nullableSlot, orNull, variableSlot } from "./slots.js";
import type { Slot } from "./slots.js";

/** The row, or one call of a lambda. Its variables start as NULL. */
interface Frame {
  readonly declarations: Set<string>;
  readonly parameters: readonly string[];
  /** The values that are sure to be computed at this point. */
  readonly available: Map<number, Slot>;
  /** The nodes that have a function of their own. */
  readonly functions: Map<number, Slot>;
}

const MAX_REPEATED_LINES = 300;

type NodeOf<Kind extends Resolved["kind"]> = Extract<Resolved, { kind: Kind }>;

export class Emitter {
  private readonly numbering: Numbering;
  private readonly bound = new Map<unknown, string>();
  /** How many lines each node took. */
  private readonly sizes = new Map<number, number>();
  private frames: Frame[] = [];
  private lineCount = 0;
  private readonly callees: string[] = [];
  private lines: string[] = [];
  private labels = 0;
  private isInMemo = false;

  constructor(
    roots: readonly Resolved[],
    private readonly readInput: (index: number) => Slot,
    private readonly foldsConstants: boolean = true,
    /** The source of the row's place in a list of a node's results, if they can be remembered. */
    private readonly memoOf?: (node: Resolved) => string | undefined,
  ) {
    this.numbering = new Numbering(roots);
  }

  /** The name under which the generated code sees a value. */
  bind(value: unknown): string {
    if (!this.bound.has(value)) this.bound.set(value, `k${this.bound.size}`);
    return this.bound.get(value) as string;
  }

  /** Binds a function. The label says which it is, since each plan makes its functions anew. */
  bindCallee(callee: unknown, label: string): string {
    this.callees.push(label);
    return this.bind(callee);
  }

  line(code: string): void {
    this.lines.push(code);
    this.lineCount++;
  }

  /** The statements that `write` emits, after the variables that they need. */
  frame(parameters: readonly string[], write: () => void): string {
    const outer = this.lines;
    const frame: Frame = {
      declarations: new Set(),
      parameters,
      available: new Map(),
      functions: new Map(),
    };
    this.lines = [];
    this.conditionally(() => {
      this.frames.push(frame);
      write();
      this.frames.pop();
    });
    const code = [...frame.declarations, ...this.lines].join("\n");
    this.lines = outer;
    return code;
  }

  /** Compiles a function body, which may use the bound names. */
  compile(parameters: readonly string[], body: string): (...args: unknown[]) => unknown {
    const names = [...this.bound.values()].map((name, index) => `const ${name} = bound[${index}];`);
    const bound = [...this.bound.keys()];
    const compiled = compileOnce(
      parameters,
      `${names.join("\n")}\n${body}`,
      this.callees.join(),
      bound,
    );
    return (...args) => compiled(bound, ...args);
  }

  evaluate(node: Resolved): Slot {
    if (node.kind === "constant") return this.constant(node.value);
    if (node.kind === "input") return this.readInput(node.index);
    if (node.kind === "lambda") return this.lambda(node);
    if (node.kind === "variable") {
      return nullableSlot(this.frames[node.depth]?.parameters[node.index] as string);
    }
    const number = this.numbering.numberOf(node);
    const level = Math.max(0, 31 - Math.clz32(node.dependencies));
    const frame = this.frames[level] as Frame;
    const slot =
      frame.available.get(number) ??
      this.fold(node) ??
      this.outlined(node, number, level) ??
      this.once(node, number, frame);
    frame.available.set(number, slot);
    return slot;
  }

  /** Forgets afterwards what `write` computed, since it may not run. */
  private conditionally<Result>(write: () => Result): Result {
    const saved = this.frames.map((frame) => frame.available.size);
    const result = write();
    this.frames.forEach(({ available }, level) => {
      if (available.size === saved[level]) return;
      for (const number of [...available.keys()].slice(saved[level])) available.delete(number);
    });
    return result;
  }

  private constant(constant: Datum): Slot {
    if (constant === null) return { value: "null", isNull: "true", constant };
    if (typeof constant === "string" || typeof constant === "object") {
      return { value: this.bind(constant), isNull: NEVER, constant };
    }
    const text = Object.is(constant, -0) ? "-0" : String(constant);
    return {
      value: `(${text}${typeof constant === "bigint" ? "n" : ""})`,
      isNull: NEVER,
      constant,
    };
  }

  private fold(node: Resolved): Slot | undefined {
    if (node.dependencies !== 0 || !this.foldsConstants) return undefined;
    try {
      return this.constant(evaluateClosed(node));
    } catch (error) {
      // It must fail only if a row reaches it.
      if (error instanceof EvaluationError) return undefined;
      throw error;
    }
  }

  private lambda(node: NodeOf<"lambda">): Slot {
    const parameters = Array.from({ length: node.arity }, (_, i) => `p${node.depth}_${i}`);
    const hidden = this.frames.splice(node.depth);
    while (this.frames.length < node.depth) this.frames.push(this.frames[0] as Frame);
    const body = this.frame(parameters, () => {
      this.line(`return ${orNull(this.evaluate(node.args[0] as Resolved))};`);
    });
    this.frames.push(...hidden);
    return { value: `(${parameters.join()}) => {\n${body}\n}`, isNull: NEVER };
  }

  /**
   * A large node that another branch has already emitted becomes a function, or else code that
   * nests such branches would double in size at each level.
   */
  private outlined(node: Resolved, number: number, level: number): Slot | undefined {
    const frame = this.frames[level] as Frame;
    if ((this.sizes.get(number) ?? 0) <= MAX_REPEATED_LINES) return undefined;
    if (!this.numbering.isShared(number)) return undefined;
    let slot = frame.functions.get(number);
    if (!slot) {
      const [lines, frames] = [this.lines, this.frames];
      this.lines = [];
      this.frames = frames.slice(0, level + 1).map((each) => ({ ...each, available: new Map() }));
      slot = this.once(node, number, this.frames[level] as Frame);
      frame.declarations.add(`const f${number} = () => {\n${this.lines.join("\n")}\n};`);
      frame.functions.set(number, slot);
      [this.lines, this.frames] = [lines, frames];
    }
    this.line(`f${number}();`);
    return slot;
  }

  /** Computes a node, unless another branch or an earlier call of a lambda already has. */
  private once(node: Resolved, number: number, frame: Frame): Slot {
    const [target, declaration] = variableSlot(number, node.type);
    frame.declarations.add(declaration);
    const label = `b${this.labels++}`;
    const mayRepeat = this.numbering.isShared(number) || frame !== this.frames.at(-1);
    this.line(`${label}: {`);
    if (mayRepeat) {
      frame.declarations.add(`let d${number} = false;`);
      this.line(`if (d${number}) break ${label};\nd${number} = true;`);
    }
    const start = this.lineCount;
    const memo = this.isInMemo ? undefined : this.memoOf?.(node);
    // Unless a node may be recalled, its first operand is computed with it, and stays available.
    const [first] = node.args;
    if (first && first.kind !== "lambda" && memo === undefined && !this.isInMemo)
      this.evaluate(first);
    const leave = `break ${label};`;
    const nullable = this.conditionally(() =>
      memo === undefined
        ? this.compute(node, target, leave)
        : this.recall(node, memo, target, leave),
    );
    this.line("}");
    this.sizes.set(number, Math.max(this.lineCount - start, this.sizes.get(number) ?? 0));
    return nullable ? target : { value: target.value, isNull: NEVER };
  }

  /** Computes a node, unless an earlier row with the same input already has. */
  private recall(node: Resolved, memo: string, target: Slot, leave: string): boolean {
    const label = `b${this.labels++}`;
    this.line(`const known = ${memo};\nif (known !== undefined) {`);
    this.assign(target, nullableSlot("known"));
    this.line(`${leave} }\n${label}: {`);
    this.isInMemo = true;
    const nullable = this.compute(node, target, `break ${label};`);
    this.isInMemo = false;
    this.line(`}\n${memo} = ${orNull(target)};`);
    return nullable;
  }

  private assign(target: Slot, source: Slot): void {
    this.line(assignment(target, source));
  }

  /** Emits a node into `target`, and tells whether it may be NULL. */
  private compute(node: Resolved, target: Slot, leave: string): boolean {
    switch (node.kind) {
      case "apply":
        return this.apply(node, target, leave);
      case "case":
        return this.branches(node.args, target, leave);
      case "isnull":
        this.assign(target, {
          value: this.evaluate(node.args[0] as Resolved).isNull,
          isNull: NEVER,
        });
        return false;
      case "lazy":
        return node.operator === "coalesce"
          ? this.coalesce(node.args, target, leave)
          : this.logic(node.args, node.operator === "or", target, leave);
      default:
        throw new Error(`The planner left a ${node.kind} node in a fused loop`);
    }
  }

  private apply({ name, kernel, args }: NodeOf<"apply">, target: Slot, leave: string): boolean {
    const skipsNulls = kernel.nulls === "strict" || kernel.nulls === "propagates";
    const slots = args.map((arg) => {
      const slot = this.evaluate(arg);
      if (skipsNulls && slot.isNull !== NEVER) this.line(`if (${slot.isNull}) ${leave}`);
      return slot;
    });
    const values = slots.map((slot) => (skipsNulls ? slot.value : orNull(slot)));
    const isReached = !skipsNulls || slots.every((slot) => slot.constant !== null);
    const special = isReached ? kernel.specialize?.(slots.map((slot) => slot.constant)) : undefined;
    const callee = (): string =>
      this.bindCallee(special ?? kernel.run, `${name} ${kernel.type.kind}`);
    const code =
      kernel.inline && !special
        ? `(${kernel.inline(...values).replaceAll(RUN, callee)})`
        : `${callee()}(${values.join(", ")})`;
    if (kernel.nulls === "strict" || kernel.nulls === "never") {
      this.assign(target, { value: code, isNull: NEVER });
      return skipsNulls && slots.some((slot) => slot.isNull !== NEVER);
    }
    this.line(`const result = ${code};`);
    this.assign(target, nullableSlot("result"));
    return true;
  }

  private branches(args: readonly Resolved[], target: Slot, leave: string): boolean {
    let nullable = false;
    const take = (node: Resolved): void => {
      const slot = this.evaluate(node);
      nullable ||= slot.isNull !== NEVER;
      this.assign(target, slot);
    };
    for (let i = 0; i + 1 < args.length; i += 2) {
      const condition = this.evaluate(args[i] as Resolved);
      if (condition.constant === false || condition.constant === null) continue;
      if (condition.constant === true) {
        take(args[i + 1] as Resolved);
        return nullable;
      }
      this.line(`if (${isTrue(condition)}) {`);
      this.conditionally(() => {
        take(args[i + 1] as Resolved);
      });
      this.line(`${leave} }`);
    }
    take(args.at(-1) as Resolved);
    return nullable;
  }

  private coalesce(args: readonly Resolved[], target: Slot, leave: string): boolean {
    for (const arg of args) {
      const { value, isNull } = this.evaluate(arg);
      this.line(`if (!${isNull}) {`);
      this.assign(target, { value, isNull: NEVER });
      this.line(`${leave} }`);
      if (isNull === NEVER) return false;
    }
    return true;
  }

  /** `decisive` is the value of an operand that settles the result: true for OR. */
  private logic(
    args: readonly Resolved[],
    decisive: boolean,
    target: Slot,
    leave: string,
  ): boolean {
    const nullTests = args.map((arg) => {
      const { value, isNull } = this.evaluate(arg);
      this.line(`if (!${isNull} && ${decisive ? "" : "!"}${value}) {`);
      this.assign(target, { value: String(decisive), isNull: NEVER });
      this.line(`${leave} }`);
      return isNull;
    });
    this.assign(target, { value: String(!decisive), isNull: `(${nullTests.join(" || ")})` });
    return nullTests.some((test) => test !== NEVER);
  }
}

/** The expression as a function of one row's values. */
export function compileRowFunction(node: Resolved): (row: readonly Datum[]) => Datum {
  const emitter = new Emitter([node], (index) => nullableSlot(`row[${index}]`), false);
  const body = emitter.frame([], () => {
    emitter.line(`return ${orNull(emitter.evaluate(node))};`);
  });
  return emitter.compile(["row"], body) as (row: readonly Datum[]) => Datum;
}

/** The value of an expression that reads no column. */
export function evaluateClosed(node: Resolved): Datum {
  return node.kind === "constant" ? node.value : compileRowFunction(node)([]);
}
