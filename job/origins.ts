import type { Place } from "../compiler/refusal.js";
import type { Origin } from "./graph.js";

/** Links a language's syntax nodes to the graph's origins, in both directions. */
export class Origins<Node extends object> {
  private readonly origins = new WeakMap<Node, Origin>();
  private readonly nodes = new WeakMap<Origin, Node>();

  constructor(private readonly placeOf: (node: Node) => Place) {}

  readonly originOf = (node: Node): Origin => {
    const { placeOf } = this;
    const origin = this.origins.get(node) ?? {
      get place(): Place {
        return placeOf(node);
      },
    };
    this.origins.set(node, origin);
    this.nodes.set(origin, node);
    return origin;
  };

  readonly nodeOf = (origin: Origin): Node => {
    const node = this.nodes.get(origin);
    if (!node) throw new Error("this part of the job's graph comes from another language");
    return node;
  };
}
