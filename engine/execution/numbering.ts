import type { Resolved } from "../resolved.js";
import { typeToDdl } from "../types.js";

/** Gives equal subexpressions one number, and counts how often each is used. */
export class Numbering {
  private readonly byNode = new Map<Resolved, number>();
  private readonly byShape = new Map<string, number>();
  private readonly byIdentity = new Map<unknown, number>();
  private readonly uses: number[] = [];

  constructor(roots: readonly Resolved[]) {
    for (const root of roots) this.use(this.numberOf(root));
  }

  numberOf(node: Resolved): number {
    const known = this.byNode.get(node);
    if (known !== undefined) return known;
    const args = node.args.map((arg) => this.numberOf(arg));
    const shape = `${node.kind} ${args.join()} ${typeToDdl(node.type)} ${this.detailOf(node)}`;
    let number = this.byShape.get(shape);
    if (number === undefined) {
      number = this.byShape.size;
      this.byShape.set(shape, number);
      for (const arg of args) this.use(arg);
    }
    this.byNode.set(node, number);
    return number;
  }

  isShared(number: number): boolean {
    return (this.uses[number] ?? 0) > 1;
  }

  private use(number: number): void {
    this.uses[number] = (this.uses[number] ?? 0) + 1;
  }

  private identityOf(value: unknown): number {
    if (!this.byIdentity.has(value)) this.byIdentity.set(value, this.byIdentity.size);
    return this.byIdentity.get(value) as number;
  }

  private detailOf(node: Resolved): string | number {
    switch (node.kind) {
      case "input":
        return node.index;
      case "constant":
        return Object.is(node.value, -0) ? "-0" : this.identityOf(node.value);
      case "variable":
        return `${node.depth} ${node.index}`;
      case "lambda":
        return `${node.depth} ${node.arity}`;
      case "apply":
        return node.name;
      case "lazy":
        return node.operator;
      case "udf":
        return this.identityOf(node);
      default:
        return "";
    }
  }
}
