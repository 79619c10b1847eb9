/** Infers the shapes of expressions, following variables and the project's own functions. */
import { argumentFor } from "../names/arguments.js";
import { argumentsOf } from "../names/callers.js";
import { definitionsOf } from "../names/definitions.js";
import { candidatesOf, type Denotation, likelyOf } from "../names/denotation.js";
import { variableOf } from "../names/project.js";
import { likelyExternalName, resolve, resolveStore } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin, returnedExpressions, stringValue } from "../syntax/walk.js";
import { claimedShapes } from "./annotations.js";
import { withContents } from "./contents.js";
import { fallsThrough, isClassTested, isGenerator, isPlaceholder } from "./control.js";
import { isSwitchedBySetting, readsRow, type Run } from "./control.js";
import * as Known from "./known-calls.js";
import { binaryShapes, comparisonShapes, partOf, subscriptShapes } from "./operators.js";
import * as S from "./shapes.js";

const MOST_STEPS = 20_000;
const DEEPEST_NESTING = 120;
const DEEPEST_CALL = 4;

/** The work of one question, which all its calls share. */
interface Budget {
  steps: number;
  nesting: number;
}

/** One run of a function. */
export class Inference {
  /** In the order in which they were found, so that a loop can forget its own. */
  private readonly stored = new Map<Ast.Name, S.Shapes>();
  private readonly underWay = new Map<Ast.Name, { shapes: S.Shapes; isRead: boolean }>();

  constructor(
    private readonly run: Run,
    private readonly parameters: ReadonlyMap<Ast.Parameter, S.Shapes>,
    private readonly callers: readonly Inference[] = [],
    private readonly budget: Budget = { steps: 0, nesting: 0 },
  ) {}

  /** All that the function may return. */
  results(): S.Shapes {
    const { fn } = this.run;
    if (isGenerator(fn)) return S.shaped("iterator", fn);
    const returned = returnedExpressions(fn).map((each) =>
      each ? this.of(each) : S.shaped("None", fn),
    );
    if (fn.type === "FunctionDef" && fallsThrough(fn.body)) returned.push(S.shaped("None", fn));
    const all = S.union(returned);
    const isOneOfSeveral = S.withoutNone(all).length > 1 && isSwitchedBySetting(this.run);
    const found = isOneOfSeveral ? S.unknown(fn) : all;
    const annotation = fn.type === "FunctionDef" ? fn.returns : null;
    if (!annotation || isOneOfSeveral) return found;
    const claimed = claimedShapes(annotation);
    const isVague = ({ kind }: S.Shape): boolean =>
      kind === "unknown" || (kind === "number" && S.typeOf(claimed) !== null);
    return S.union(found.map((shape) => (isVague(shape) ? claimed : [shape])));
  }

  of = (node: Ast.Expression): S.Shapes => {
    const { budget } = this;
    if (node.type === "Constant") return this.infer(node);
    if (budget.steps++ > MOST_STEPS || budget.nesting > DEEPEST_NESTING) return S.unknown(node);
    budget.nesting++;
    const shapes = this.infer(node);
    budget.nesting--;
    return shapes;
  };

  private infer(node: Ast.Expression): S.Shapes {
    switch (node.type) {
      case "Constant":
        return S.shaped(classOfConstant(node.value), node);
      case "JoinedStr":
        return S.shaped("str", node);
      case "Name":
        return this.ofVariable(node);
      case "Attribute":
        return this.ofAttribute(node);
      case "Subscript":
        return subscriptShapes(node, this.of(node.value));
      case "Call":
        return this.ofCall(node);
      case "BinOp":
        return binaryShapes(node, this.of(node.left), this.of(node.right));
      case "UnaryOp":
        if (node.op === "not") return S.shaped("bool", node);
        return S.each(this.of(node.operand), (shape) => [
          {
            ...shape,
            kind: /^(unknown|bool)$/.test(shape.kind) ? "number" : shape.kind,
            origin: node,
          },
        ]);
      case "BoolOp":
        return this.ofBoolean(node);
      case "Compare":
        return comparisonShapes(node, [node.left, ...node.comparators].flatMap(this.of));
      case "IfExp":
        return S.union([this.of(node.body), this.of(node.orelse)]);
      case "NamedExpr":
        return this.of(node.value);
      case "List":
      case "Tuple":
      case "Set":
        return this.ofDisplay(node);
      case "Dict":
        return this.ofDict(node);
      case "ListComp":
        return S.shaped("list", node, { item: this.of(node.elt) });
      case "SetComp":
        return S.shaped("set", node, { item: this.of(node.elt) });
      case "GeneratorExp":
        return S.shaped("iterator", node, { item: this.of(node.elt) });
      case "DictComp":
        return S.shaped("dict", node, { key: this.of(node.key), item: this.of(node.value) });
      default:
        return S.unknown(node);
    }
  }

  /** In `test and a or b`, the test's own value never comes out. */
  private ofBoolean({ op, values }: Ast.BoolOp): S.Shapes {
    return S.union(
      values.map((value, position) => {
        if (op === "and" || position === values.length - 1) return this.of(value);
        const last = value.type === "BoolOp" && value.op === "and" ? value.values.at(-1) : null;
        return S.withoutNone(this.of(last ?? value));
      }),
    );
  }

  private ofDisplay(node: Ast.List | Ast.Tuple | Ast.SetDisplay): S.Shapes {
    const kind = node.type === "List" ? "list" : node.type === "Tuple" ? "tuple" : "set";
    const items = node.elts.map((each) =>
      each.type === "Starred" ? S.elementsOf(this.of(each.value), each) : this.of(each),
    );
    const isFixed = kind !== "set" && node.elts.every(({ type }) => type !== "Starred");
    return isFixed ? S.fixed(kind, node, items) : S.shaped(kind, node, { item: S.union(items) });
  }

  private ofDict(node: Ast.Dict): S.Shapes {
    const keys = node.entries.flatMap(({ key }) => key ?? []);
    if (keys.length < node.entries.length) return S.shaped("dict", node);
    const values = node.entries.map(({ value }) => this.of(value));
    const parts = { key: S.union(keys.map(this.of)), item: S.union(values) };
    const names = keys.map(stringValue);
    if (!names.every((name) => name !== null)) return S.shaped("dict", node, parts);
    const entries = new Map(names.map((name, position) => [name, values[position] ?? []]));
    return S.shaped("dict", node, { ...parts, entries });
  }

  private ofVariable(load: Ast.Name): S.Shapes {
    const variable = variableOf(load);
    const definitions = definitionsOf(load).filter(({ kind }) => kind !== "unseen");
    if (definitions.length === 0 || isClassTested(variable)) return S.unknown(load);
    const all = definitions.map((definition) =>
      definition.kind === "store" ? this.ofStore(definition.name) : S.unknown(load),
    );
    const isKept = ({ origin }: S.Shape): boolean =>
      !/^(Constant|UnaryOp|List|Dict|Tuple)$/.test(origin.type) || !isPlaceholder(origin, variable);
    const kept = all.map((shapes) =>
      shapes.map((shape) => {
        const isSure = shape.kind === "None" || all.flat().length === 1 || isKept(shape);
        return isSure ? shape : { ...shape, isClaimed: true };
      }),
    );
    return S.union(kept);
  }

  /** A store that reads itself, as in a loop, is inferred again with what the first round gave. */
  private ofStore(store: Ast.Name): S.Shapes {
    const pending = this.underWay.get(store);
    if (pending) pending.isRead = true;
    const known = pending?.shapes ?? this.stored.get(store);
    if (known) return known;

    const round = { shapes: [] as S.Shapes, isRead: false };
    const count = this.stored.size;
    const infer = (): S.Shapes =>
      S.union([
        this.assignedTo(store).map((made) => withContents(made, variableOf(store), this.of)),
      ]);
    this.underWay.set(store, round);
    round.shapes = infer();
    if (round.isRead) {
      for (const later of [...this.stored.keys()].slice(count)) this.stored.delete(later);
      round.shapes = infer();
    }
    this.underWay.delete(store);
    this.stored.set(store, round.shapes);
    return round.shapes;
  }

  private assignedTo(store: Ast.Name): S.Shapes {
    const { parent } = store;
    switch (parent?.type) {
      case "Parameter": {
        const given = [...this.callers, this].findLast((each) => each.parameters.has(parent));
        return given?.parameters.get(parent) ?? this.ofCaptured(parent);
      }
      case "AugAssign":
        return binaryShapes(parent, this.ofVariable(store), this.of(parent.value));
      case "Alias":
        return this.ofDenotation(resolveStore(store), store);
      default:
        return this.boundTo(store);
    }
  }

  /** A parameter of a function around the UDF holds what that function's callers give. */
  private ofCaptured(parameter: Ast.Parameter): S.Shapes {
    const owner = parameter.parent ?? parameter;
    const [outermost = this] = this.callers;
    const isAround = owner !== outermost.run.fn && isWithin(outermost.run.fn, owner);
    const shapes = S.union((isAround ? argumentsOf(parameter) : null)?.map(this.of) ?? []);
    return S.withoutNone(shapes).length > 0 ? shapes : S.unknown(parameter.name);
  }

  private boundTo(target: Ast.Expression): S.Shapes {
    const { parent } = target;
    switch (parent?.type) {
      case "Assign":
      case "AnnAssign":
      case "NamedExpr":
        return parent.value ? this.of(parent.value) : S.unknown(target);
      case "For":
      case "Comprehension":
        return S.elementsOf(this.of(parent.iter), target);
      case "Tuple":
      case "List": {
        if (parent.elts.some(({ type }) => type === "Starred")) return S.unknown(target);
        const position = parent.elts.indexOf(target);
        return S.each(this.boundTo(parent), (whole) => partOf(whole, position, target));
      }
      default:
        return S.unknown(target);
    }
  }

  private ofDenotation(denotation: Denotation, node: Ast.Expression): S.Shapes {
    const all = candidatesOf(likelyOf(denotation)).map((each) => {
      if (each.kind === "external") return Known.shapesOfConstant(each.name, node);
      if (each.kind !== "value" || each.expression === node) return S.unknown(node);
      const { parent } = each.expression;
      const [target] = parent?.type === "Assign" ? parent.targets : [];
      if (target?.type === "Name") return this.ofStore(target);
      // An attribute that starts empty is filled by code that isn't followed.
      return this.of(each.expression).map((shape) =>
        shape.item?.length === 0 ? { kind: shape.kind, origin: shape.origin } : shape,
      );
    });
    return S.union(all);
  }

  private ofAttribute(node: Ast.Attribute): S.Shapes {
    const member = resolve(node);
    if (member.kind !== "value" || member.expression !== node) {
      const shapes = this.ofDenotation(member, node);
      return S.withoutNone(shapes).length > 0 ? shapes : S.unknown(node);
    }
    return S.each(this.of(node.value), (owner) => Known.shapesOfAttribute(owner, node));
  }

  private ofCall(node: Ast.Call): S.Shapes {
    const called: Known.Called = {
      node,
      argument: (position) =>
        node.args[position] ? this.of(node.args[position]) : S.unknown(node),
      keyword: ({ value }) => this.of(value),
    };
    const external = likelyExternalName(node.func);
    if (external !== null) return Known.shapesOfFunction(external, called);
    const callee = likelyOf(resolve(node.func));
    if (callee.kind === "function")
      return this.ofResult(node, callee.node, callee.receiver !== null);
    const { func } = node;
    if (func.type !== "Attribute" || callee.kind === "decorated") return S.unknown(node);
    return S.each(this.of(func.value), (owner) => Known.shapesOfMethod(owner, func.attr, called));
  }

  private ofResult(call: Ast.Call, fn: Ast.FunctionNode, isBound: boolean): S.Shapes {
    const callers = [...this.callers, this];
    const isAsync = fn.type === "FunctionDef" && fn.isAsync;
    if (isAsync || callers.length > DEEPEST_CALL || callers.some(({ run }) => run.fn === fn))
      return S.unknown(call);
    const parameters = new Map<Ast.Parameter, S.Shapes>();
    const settings = new Set<Ast.Node>(fn.parameters.slice(0, Number(isBound)));
    for (const parameter of fn.parameters.slice(Number(isBound))) {
      const given = argumentFor({ node: fn, isBound }, call, parameter);
      const shapes = given ? this.of(given) : [];
      // Of several classes, the function may well let only some through.
      if (S.withoutNone(shapes).length === 1) parameters.set(parameter, shapes);
      if (given && !readsRow(given, this.run)) settings.add(parameter);
    }
    return new Inference({ fn, settings }, parameters, callers, this.budget).results();
  }
}

function classOfConstant(value: Ast.ConstantValue): S.Class {
  switch (typeof value) {
    case "boolean":
      return "bool";
    case "bigint":
      return "int";
    case "number":
      return "float";
    case "string":
      return "str";
    default:
      return value === null ? "None" : "bytes";
  }
}
