/** Follows a value forwards: through variables, attributes, containers, arguments and returns. */
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, returnedExpressions } from "../syntax/walk.js";
import { calleesOf, callOf, callTaking, parameterFor } from "./arguments.js";
import { definitionsOf } from "./definitions.js";
import { candidatesOf } from "./denotation.js";
import {
  itemAt,
  iterated,
  keyOf,
  SEQUENCE,
  shared,
  unwrapped,
  wrapped,
  type Carrier,
  type Layer,
} from "./layers.js";
import { moduleOf } from "./project.js";
import { referencesTo, referencesToMember, type References } from "./references.js";
import {
  externalName,
  isDecoratedWith,
  likelyExternalName,
  resolve,
  resolveStore,
} from "./resolve.js";

const MOST_STEPS = 5000;
const DEEPEST_WRAPPING = 5;

/** Where following ends. */
export type Arrival = Carrier &
  (
    | { readonly kind: "use"; readonly node: Ast.Expression }
    /** It is stored where nothing in the project reads it. */
    | { readonly kind: "unread"; readonly node: Ast.Name | Ast.Attribute }
    | { readonly kind: "lost"; readonly node: Ast.Node; readonly reason: string }
  );

const COPYING_BUILTINS = /^builtins\.(list|tuple|set|frozenset|sorted|reversed|iter)$/;

/** Where the value of an expression, or the value stored in a name, ends up. */
export function follow(origin: Ast.Expression, layers: readonly Layer[] = []): readonly Arrival[] {
  const known = moduleOf(origin).project.memo<Ast.Node, Map<string, readonly Arrival[]>>(follow);
  const byLayers = known.get(origin) ?? new Map<string, readonly Arrival[]>();
  const key = describeLayers(layers);
  const arrivals = byLayers.get(key) ?? followAnew(origin, layers);
  known.set(origin, byLayers.set(key, arrivals));
  return arrivals;
}

function describeLayers(layers: readonly Layer[]): string {
  return layers.map(({ kind, key }) => `${kind}:${String(key)}`).join();
}

function followAnew(origin: Ast.Expression, layers: readonly Layer[]): Arrival[] {
  const follower = new Follower();
  const isStore = "ctx" in origin && origin.ctx === "store";
  if (isStore) follower.store(origin, { layers, isExclusive: true });
  else follower.value(origin, { layers, isExclusive: true });
  const arrivals = follower.run();
  holders.set(arrivals, follower.holders);
  return arrivals;
}

/** A name or an attribute in which the value is stored on its way, within these layers. */
export interface Holder {
  readonly node: Ast.Name | Ast.Attribute;
  readonly layers: readonly Layer[];
}

const holders = new WeakMap<readonly Arrival[], readonly Holder[]>();

export function holdersOf(origin: Ast.Expression): readonly Holder[] {
  return holders.get(follow(origin)) ?? [];
}

class Follower {
  readonly holders: Holder[] = [];
  private readonly arrivals: Arrival[] = [];
  private readonly queue: (() => void)[] = [];
  private readonly seen = new Map<Ast.Node, Set<string>>();

  run(): Arrival[] {
    for (const step of this.queue) step();
    return this.arrivals;
  }

  value(node: Ast.Expression, carrier: Carrier | null): void {
    if (carrier)
      this.schedule(node, "value", carrier, () => {
        this.passOn(node, carrier);
      });
  }

  store(target: Ast.Expression, carrier: Carrier | null): void {
    if (carrier)
      this.schedule(target, "store", carrier, () => {
        this.bind(target, carrier);
      });
  }

  private schedule(node: Ast.Node, role: string, carrier: Carrier, step: () => void): void {
    const { layers, isExclusive } = carrier;
    const state = `${role} ${isExclusive} ${describeLayers(layers)}`;
    const states = this.seen.get(node) ?? new Set();
    if (states.has(state)) return;
    this.seen.set(node, states.add(state));
    if (this.queue.length < MOST_STEPS && layers.length <= DEEPEST_WRAPPING) this.queue.push(step);
    else this.lose(node, carrier, "it is passed around too much to follow");
  }

  private lose(node: Ast.Node, carrier: Carrier, reason: string): void {
    this.arrivals.push({ kind: "lost", node, reason, ...carrier });
  }

  private use(node: Ast.Expression, carrier: Carrier): void {
    this.arrivals.push({ kind: "use", node, ...carrier });
  }

  private bind(target: Ast.Expression, carrier: Carrier): void {
    switch (target.type) {
      case "Name":
        this.read(target, referencesTo(target), carrier);
        return;
      case "Attribute":
        for (const owner of candidatesOf(resolve(target.value))) {
          if (owner.kind === "instance" || owner.kind === "class") {
            this.read(target, referencesToMember(owner.node, target.attr, target), carrier);
          } else {
            this.lose(target, carrier, "it is stored on an object that we can't follow");
          }
        }
        return;
      case "Subscript":
        this.insert(target.value, wrapped(carrier, { kind: "any", ...keyOf(target.slice) }));
        return;
      case "Tuple":
      case "List": {
        const [outer] = carrier.layers;
        const hasStar = target.elts.some(({ type }) => type === "Starred");
        target.elts.forEach((element, index) => {
          if (!outer || (typeof outer.key === "number" && !hasStar && outer.key !== index)) return;
          const item = iterated(carrier);
          if (element.type === "Starred")
            this.store(element.value, item && wrapped(item, SEQUENCE));
          else this.store(element, item);
        });
        return;
      }
      default:
        this.lose(target, carrier, "it is stored where we can't follow");
    }
  }

  private read(
    store: Ast.Name | Ast.Attribute,
    { found, hidden }: References,
    carrier: Carrier,
  ): void {
    this.holders.push({ node: store, layers: carrier.layers });
    for (const { node, reason } of hidden) this.lose(node, carrier, reason);
    if (found.length === 0) this.arrivals.push({ kind: "unread", node: store, ...carrier });
    for (const { node, isExclusive } of found) {
      const next = isExclusive ? carrier : shared(carrier);
      if (node.parent?.type === "Alias") this.store(node, next);
      else this.value(node, next);
    }
  }

  /** The value is put into a container that already exists. */
  private insert(container: Ast.Expression, carrier: Carrier): void {
    for (const made of candidatesOf(resolve(container))) {
      if (made.kind === "value" && isNewContainer(made.expression)) {
        this.value(made.expression, carrier);
      } else if (container.type === "Name" && made.kind === "unknown") {
        for (const definition of definitionsOf(container)) {
          if (definition.kind === "store") this.store(definition.name, carrier);
        }
      } else {
        this.lose(container, carrier, "it is put into a container that we can't follow");
      }
    }
  }

  private passOn(node: Ast.Expression, carrier: Carrier): void {
    const { parent } = node;
    switch (parent?.type) {
      case "Assign":
        parent.targets.forEach((target) => {
          this.store(target, carrier);
        });
        return;
      case "AnnAssign":
        if (parent.value === node) this.store(parent.target, carrier);
        return;
      case "NamedExpr":
        this.store(parent.target, carrier);
        this.value(parent, carrier);
        return;
      case "Parameter":
        if (parent.default === node) this.store(parent.name, shared(carrier));
        return;
      case "IfExp":
        if (parent.test === node) this.use(node, carrier);
        else this.value(parent, shared(carrier));
        return;
      case "BoolOp":
        this.value(parent, shared(carrier));
        return;
      case "List":
      case "Set":
        this.value(parent, wrapped(carrier, SEQUENCE));
        return;
      case "Tuple": {
        const isFixed = parent.elts.every(({ type }) => type !== "Starred");
        const layer = isFixed ? { ...SEQUENCE, key: parent.elts.indexOf(node) } : SEQUENCE;
        this.value(parent, wrapped(carrier, layer));
        return;
      }
      case "ListComp":
      case "SetComp":
      case "GeneratorExp":
        this.value(parent, wrapped(carrier, SEQUENCE));
        return;
      case "DictComp": {
        this.value(parent, wrapped(carrier, { kind: parent.key === node ? "keys" : "mapping" }));
        return;
      }
      case "DictEntry": {
        const layer: Layer =
          parent.key === node ? { kind: "keys" } : { kind: "mapping", ...keyOf(parent.key) };
        if (!parent.key && carrier.layers.length === 0) {
          this.use(node, carrier);
          return;
        }
        this.value(parent.parent as Ast.Dict, parent.key ? wrapped(carrier, layer) : carrier);
        return;
      }
      case "Return":
      case "Lambda":
        this.returned(enclosingFunction(node), carrier);
        return;
      case "Yield":
        this.returned(enclosingFunction(node), wrapped(carrier, SEQUENCE));
        return;
      default:
        if (!this.passesAsArgument(node, carrier) && !this.takesApart(node, carrier)) {
          this.use(node, carrier);
        }
    }
  }

  private returned(fn: Ast.FunctionNode | null, { layers, isExclusive }: Carrier): void {
    if (!fn) return;
    const isOnly = isExclusive && returnedExpressions(fn).length === 1;
    const carrier: Carrier = { layers: [{ kind: "result" }, ...layers], isExclusive: isOnly };
    if (fn.type === "Lambda") {
      this.value(fn, carrier);
      return;
    }
    if (isDecoratedWith(fn, "property")) {
      this.store(fn.name, { layers, isExclusive: isOnly });
      return;
    }
    // What a UDF's function returns is copied into a column.
    if (fn.decorators.some(makesUdf)) return;
    if (resolveStore(fn.name).kind === "decorated" || /^__\w+__$/.test(fn.name.id)) {
      this.lose(fn.name, carrier, `\`${fn.name.id}\` returns it to callers that we can't see`);
    }
    this.store(fn.name, carrier);
  }

  private passesAsArgument(node: Ast.Expression, carrier: Carrier): boolean {
    const call = node.parent?.type === "Starred" ? null : callTaking(node);
    if (!call) return false;
    const { func } = call;
    const argument = node.parent?.type === "Keyword" ? node.parent : node;
    const parameters = calleesOf(call)?.map((callee) => parameterFor(callee, call, argument));
    if (parameters?.every((parameter) => parameter !== null)) {
      for (const { name, kind } of parameters) {
        if (kind === "variadic") this.store(name, wrapped(carrier, SEQUENCE));
        else if (kind === "keywords") this.store(name, wrapped(carrier, { kind: "mapping" }));
        else this.store(name, shared(carrier));
      }
      return true;
    }
    if (argument.type === "Keyword") {
      if (argument.arg === null || externalName(func) !== "builtins.dict") return false;
      this.value(call, wrapped(carrier, { kind: "mapping", key: argument.arg }));
      return true;
    }
    if (func.type !== "Attribute" || resolve(func.value).kind === "external") return false;
    if (["append", "add", "insert", "setdefault"].includes(func.attr)) {
      this.insert(func.value, wrapped(carrier, { kind: "any" }));
    } else if (["extend", "update"].includes(func.attr) && carrier.layers.length > 0) {
      this.insert(func.value, wrapped(unwrapped(carrier), { kind: "any" }));
    } else if (func.attr === "get" && call.args[1] === node) {
      this.value(call, shared(carrier));
    } else {
      return false;
    }
    return true;
  }

  /** Follows the value out of its outermost layer, or into a copy of that layer. */
  private takesApart(node: Ast.Expression, carrier: Carrier): boolean {
    const { parent } = node;
    const [outer] = carrier.layers;
    if (!outer || !parent) return false;
    if (outer.kind === "result") {
      const call = callOf(node);
      if (call) this.value(call, { ...carrier, layers: carrier.layers.slice(1) });
      return call !== null;
    }
    const copy =
      outer.kind === "sequence" ? wrapped(unwrapped(carrier), SEQUENCE) : shared(carrier);
    switch (parent.type) {
      case "For":
      case "Comprehension":
        if (parent.iter === node) this.store(parent.target, iterated(carrier));
        return true;
      case "Subscript":
        if (parent.value !== node) return false;
        if (parent.ctx !== "load" && parent.parent?.type !== "AugAssign") return true;
        if (parent.slice.type === "Slice") this.value(parent, copy);
        else this.value(parent, itemAt(carrier, parent.slice));
        return true;
      case "Starred": {
        const display = parent.parent;
        if (display?.type !== "List" && display?.type !== "Tuple" && display?.type !== "Set")
          return false;
        const item = iterated(carrier);
        this.value(display, item && wrapped(item, SEQUENCE));
        return true;
      }
      case "BinOp":
        if (parent.op === "%") return false;
        this.value(parent, copy);
        return true;
      case "AugAssign":
        this.store(parent.target, copy);
        if (parent.value === node) this.insert(parent.target, copy);
        return true;
      case "Attribute":
        return this.callsMethod(parent, carrier);
      case "Call":
        return parent.func !== node && this.passesToBuiltin(parent, node, carrier);
      default:
        return false;
    }
  }

  private callsMethod(method: Ast.Attribute, carrier: Carrier): boolean {
    const call = callOf(method);
    const kind = carrier.layers[0]?.kind;
    if (!call) {
      if (kind === "any") this.value(method, unwrapped(carrier));
      return kind === "any";
    }
    const item = unwrapped(carrier);
    switch (method.attr) {
      case "items":
        this.value(call, wrapped(item, SEQUENCE, { ...SEQUENCE, key: kind === "keys" ? 0 : 1 }));
        return true;
      case "keys":
      case "values":
        if ((kind === "keys") === (method.attr === "keys"))
          this.value(call, wrapped(item, SEQUENCE));
        return true;
      case "get":
      case "pop":
      case "setdefault":
        this.value(call, itemAt(carrier, call.args[0]));
        return true;
      case "copy":
        this.value(call, shared(carrier));
        return true;
      default:
        return /^(append|add|insert|extend|update|remove|clear|sort|reverse|index|count)$/.test(
          method.attr,
        );
    }
  }

  private passesToBuiltin(call: Ast.Call, node: Ast.Expression, carrier: Carrier): boolean {
    const name = externalName(call.func) ?? "";
    const item = iterated(carrier);
    if (COPYING_BUILTINS.test(name)) {
      this.value(call, item && wrapped(item, SEQUENCE));
    } else if (name === "builtins.enumerate" || name === "builtins.zip") {
      const key = name === "builtins.zip" ? call.args.indexOf(node) : 1;
      this.value(call, item && wrapped(item, SEQUENCE, { ...SEQUENCE, key }));
    } else if (/^(builtins\.(next|min|max)|random\.choice)$/.test(name)) {
      this.value(call, item);
    } else if (name === "builtins.dict" || name === "copy.copy") {
      const isPairs = name === "builtins.dict" && carrier.layers[0]?.kind === "sequence";
      this.value(
        call,
        isPairs ? wrapped(unwrapped(unwrapped(carrier)), { kind: "any" }) : shared(carrier),
      );
    } else {
      return name === "builtins.len";
    }
    return true;
  }
}

function isNewContainer(node: Ast.Expression): boolean {
  if (node.type !== "Call") return /^(List|Set|Dict|BinOp)/.test(node.type);
  return /^(builtins\.(list|dict|set)|collections\.\w+)$/.test(externalName(node.func) ?? "");
}

function makesUdf({ value }: Ast.Decorator): boolean {
  const name = likelyExternalName(value.type === "Call" ? value.func : value);
  return /^pyspark\.sql\.functions\.(pandas_)?udf$/.test(name ?? "");
}
