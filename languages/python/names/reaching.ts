/** Which of a variable's stores may be the last to have run, at a place in one body of code. */
import type * as Ast from "../syntax/ast.js";
import { contains, isStatement, isWithin } from "../syntax/walk.js";

export interface Store {
  /** A stored name, or a statement that binds names without spelling them. */
  readonly node: Ast.Name | Ast.ImportFrom | Ast.Magic;
  /** False if running it may leave the variable as it was. */
  readonly isCertain: boolean;
}

export interface Reach {
  readonly stores: ReadonlySet<Store>;
  /** Whether some store has run on every path. */
  readonly isBound: boolean;
}

const NOTHING: Reach = { stores: new Set(), isBound: false };
const UNREACHABLE: Reach = { stores: new Set(), isBound: true };

function certainly(stores: readonly Store[]): Reach {
  return { stores: new Set(stores.slice(-1)), isBound: stores.length > 0 };
}

function possibly(stores: Iterable<Store>): Reach {
  return { stores: new Set(stores), isBound: false };
}

/** Code that runs `earlier` and then `later`. */
function sequence(later: Reach, earlier: () => Reach): Reach {
  if (later.isBound) return later;
  const { stores, isBound } = earlier();
  return {
    stores: later.stores.size > 0 ? new Set([...stores, ...later.stores]) : stores,
    isBound,
  };
}

export function either(reaches: readonly Reach[]): Reach {
  const stores = new Set(reaches.flatMap((reach) => [...reach.stores]));
  return { stores, isBound: reaches.every((reach) => reach.isBound) };
}

function blockHolding(child: Ast.Node): readonly Ast.Statement[] | null {
  const { parent } = child;
  if (!parent || !isStatement(child)) return null;
  const startsBefore = (block: readonly Ast.Statement[]): boolean =>
    (block[0]?.start ?? Infinity) <= child.start;
  if ("finalbody" in parent && startsBefore(parent.finalbody)) return parent.finalbody;
  if (parent.type === "IfExp" || parent.type === "Lambda") return null;
  if ("orelse" in parent && startsBefore(parent.orelse)) return parent.orelse;
  return "body" in parent ? parent.body : null;
}

export function isLoop(node: Ast.Node): node is Ast.For | Ast.While {
  return node.type === "For" || node.type === "While";
}

export class StoreFlow {
  /** `stores` are those that run as part of `owner`'s own body, in source order. */
  constructor(
    private readonly owner: Ast.Node,
    private readonly stores: readonly Store[],
  ) {}

  /** Just before `place` is evaluated. */
  at(place: Ast.Node): Reach {
    let reach = NOTHING;
    for (let child = place; child !== this.owner && child.parent; child = child.parent) {
      const { parent } = child;
      const block = blockHolding(child);
      if (block) reach = sequence(reach, () => this.ofBlock(parent, block, child.start));
      reach = sequence(reach, () => this.onEntering(parent, child, block));
      if (reach.isBound) break;
    }
    return reach;
  }

  /** When the owner has run to its end. */
  atEnd(): Reach {
    const { owner } = this;
    if (owner.type !== "Module" && owner.type !== "ClassDef") return possibly(this.stores);
    return this.ofBlock(owner, owner.body, Infinity);
  }

  /** At `place` or at any later time. */
  from(place: Ast.Node): Reach {
    const later = this.stores.filter(({ node }) => this.mayFollow(node, place));
    return sequence(possibly(later), () => this.at(place));
  }

  private mayFollow(store: Ast.Node, place: Ast.Node): boolean {
    let follows = store.start >= place.start || isWithin(place, store.parent ?? store);
    for (let child = place; child !== this.owner && child.parent; child = child.parent) {
      const { parent } = child;
      if (!contains(parent, store)) continue;
      if (isLoop(parent)) return true;
      const isOtherBranch =
        parent.type === "If" &&
        blockHolding(child) === parent.body &&
        store.start >= (parent.orelse[0]?.start ?? Infinity);
      if (isOtherBranch) follows = false;
    }
    return follows;
  }

  private within(...ranges: readonly (Ast.Range | null)[]): Store[] {
    return ranges.flatMap((range) =>
      range ? this.stores.slice(this.countBefore(range.start), this.countBefore(range.end)) : [],
    );
  }

  private countBefore(offset: number): number {
    let [low, high] = [0, this.stores.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.stores[middle] as Store).node.start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** What has run between the start of `parent` and the start of its part `child`. */
  private onEntering(parent: Ast.Node, child: Ast.Node, block: unknown): Reach {
    switch (parent.type) {
      case "For":
        if (block === parent.body) {
          return sequence(certainly(this.within(parent.target)), () =>
            possibly(this.within(parent)),
          );
        }
        return block ? possibly(this.within(parent)) : NOTHING;
      case "While":
      case "Match":
        return possibly(
          this.within(parent).filter((store) => this.isEarlier(store, parent, child)),
        );
      case "Try":
        if (block === parent.body) return NOTHING;
        if (block === parent.orelse) return this.ofBlock(parent, parent.body, Infinity);
        return possibly(this.within(...(block ? [{ ...parent, end: child.start }] : parent.body)));
      case "ExceptHandler":
        return block ? certainly(this.within(parent.name)) : NOTHING;
      case "MatchCase":
        return certainly(this.within(parent.pattern));
      case "With":
        return certainly(this.within(...parent.items.filter(({ end }) => end <= child.start)));
      case "If":
        return block ? possibly(this.within(parent.test)) : NOTHING;
      case "FunctionDef":
      case "Lambda":
        return sequence(this.walruses(child), () =>
          certainly(this.within(...parent.parameters.map(({ name }) => name))),
        );
      default:
        return isStatement(child) || !isStatement(parent) ? NOTHING : this.walruses(parent);
    }
  }

  private isEarlier({ node }: Store, parent: Ast.While | Ast.Match, child: Ast.Node): boolean {
    return parent.type === "While" || node.start < child.start;
  }

  private walruses(node: Ast.Node): Reach {
    if (node.parent?.type === "FunctionDef" && isStatement(node)) return NOTHING;
    return possibly(this.within(node).filter((store) => store.node.parent?.type === "NamedExpr"));
  }

  /** The effect of a block's statements that start before `limit`. */
  private ofBlock(parent: Ast.Node, block: readonly Ast.Statement[], limit: number): Reach {
    const isModule = parent.type === "Module";
    const start = isModule ? 0 : (block[0]?.start ?? Infinity);
    let end = Math.min(limit, isModule ? Infinity : (block.at(-1)?.end ?? 0));
    const stores = new Set<Store>();
    for (let index = this.countBefore(end) - 1; index >= 0; index--) {
      let statement: Ast.Node = (this.stores[index] as Store).node;
      if (statement.start >= end) continue;
      if (statement.start < start) break;
      while (statement.parent && statement.parent !== parent) statement = statement.parent;
      end = statement.start;
      const effect = this.ofStatement(statement);
      for (const store of effect.stores) stores.add(store);
      if (effect.isBound) return { stores, isBound: true };
    }
    return { stores, isBound: false };
  }

  /** A block that jumps away adds nothing here: loops and handlers take all the stores inside. */
  private ofBranch(parent: Ast.Node, block: readonly Ast.Statement[]): Reach {
    const jumps = ["Return", "Raise", "Break", "Continue"].includes(block.at(-1)?.type ?? "");
    return jumps ? UNREACHABLE : this.ofBlock(parent, block, Infinity);
  }

  private ofStatement(node: Ast.Node): Reach {
    switch (node.type) {
      case "If": {
        const branches = either([this.ofBranch(node, node.body), this.ofBranch(node, node.orelse)]);
        return sequence(branches, () => possibly(this.within(node.test)));
      }
      case "With": {
        const body = this.ofBlock(node, node.body, Infinity);
        const reach = node.items.some(swallowsErrors) ? possibly(this.within(...node.body)) : body;
        return sequence(reach, () => certainly(this.within(...node.items)));
      }
      case "Try":
        return sequence(this.ofBlock(node, node.finalbody, Infinity), () => this.ofTry(node));
      case "For":
      case "While":
      case "Match":
        return possibly(this.within(node));
      default: {
        const stores = this.within(node);
        const isCertain = (store: Store): boolean =>
          store.isCertain && store.node.parent?.type !== "NamedExpr";
        const last = certainly(stores.filter(isCertain));
        return sequence(last, () => possibly(stores));
      }
    }
  }

  private ofTry(node: Ast.Try): Reach {
    const normal = sequence(this.ofBranch(node, node.orelse), () => this.ofBranch(node, node.body));
    const handled = node.handlers.map((handler) =>
      sequence(this.ofBranch(handler, handler.body), () =>
        possibly(this.within(handler.name, ...node.body)),
      ),
    );
    return either([normal, ...handled]);
  }
}

function swallowsErrors({ contextExpr }: Ast.WithItem): boolean {
  if (contextExpr.type !== "Call") return false;
  const { func } = contextExpr;
  const name = func.type === "Attribute" ? func.attr : func.type === "Name" ? func.id : "";
  return /suppress|ignor|raises/i.test(name);
}
