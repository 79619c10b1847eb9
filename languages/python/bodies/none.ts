/**
 * Runs a function with None for one parameter and some value for the others, as far as the text
 * decides. It finds a failure only where every way through the function meets one.
 */
import { argumentFor } from "../names/arguments.js";
import { likelyOf } from "../names/denotation.js";
import { variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { childrenOf, findAll, isExpression } from "../syntax/walk.js";
import type { Body } from "./body.js";
import { isGenerator } from "./control.js";
import {
  catches,
  lacksNone,
  methodRejectsNone,
  rejectsNone,
  writtenValueOf,
} from "./none-library.js";
import {
  derivedFrom,
  either,
  type Exit,
  type Fact,
  factOf,
  type Facts,
  fail,
} from "./none-facts.js";
import { joined, negated, type NoneFailure, stop, Stop, truthOf } from "./none-facts.js";

const DEEPEST_CALL = 4;
const MOST_STEPS = 5000;

export function failureOnNone(body: Body, parameter: Ast.Parameter): NoneFailure | null {
  if (isGenerator(body.node)) return null;
  const facts: Facts = new Map();
  for (const each of body.parameters) {
    const other = each.default ? "unknown" : "present";
    facts.set(variableOf(each.name), each === parameter ? "none" : other);
  }
  const exit = new Walker(facts, 0, { steps: 0 }).call(body.node);
  return exit.kind === "fails" ? exit.failure : null;
}

class Walker {
  constructor(
    private facts: Facts,
    private readonly depth: number,
    private readonly budget: { steps: number },
  ) {}

  call(fn: Ast.FunctionNode): Exit {
    const exit = this.attempt(() => {
      if (fn.type === "Lambda") stop({ kind: "returns", fact: this.evaluate(fn.body) });
      else this.run(fn.body);
    });
    return exit ?? { kind: "returns", fact: "none" };
  }

  private attempt(step: () => unknown): Exit | null {
    try {
      step();
      return null;
    } catch (error) {
      if (error instanceof Stop) return error.exit;
      throw error;
    }
  }

  private run(block: readonly Ast.Statement[]): void {
    for (const statement of block) this.execute(statement);
  }

  private execute(node: Ast.Statement): void {
    switch (node.type) {
      case "Return":
        return stop({ kind: "returns", fact: node.value ? this.evaluate(node.value) : "none" });
      case "Raise":
        return stop({ kind: "raises" });
      case "Break":
      case "Continue":
        return stop({ kind: "jumps" });
      case "Assert":
        if (this.test(node.test) === false) stop({ kind: "lost" });
        return;
      case "Expr":
        this.evaluate(node.value);
        return;
      case "Assign": {
        const fact = this.evaluate(node.value);
        for (const target of node.targets) this.assign(target, fact);
        return;
      }
      case "AnnAssign":
        if (node.value) this.assign(node.target, this.evaluate(node.value));
        return;
      case "AugAssign":
        this.assign(node.target, this.operate(node, node.target, node.value));
        return;
      case "If":
        this.branch(node.test, (truth) => {
          this.run(truth ? node.body : node.orelse);
        });
        return;
      case "For":
      case "While":
        this.loop(node);
        return;
      case "Try":
        this.guarded(node);
        return;
      case "With":
        for (const { contextExpr } of node.items) {
          const callee = contextExpr.type === "Call" ? likelyExternalName(contextExpr.func) : null;
          if (callee === "contextlib.suppress") stop({ kind: "lost" });
          this.evaluate(contextExpr);
        }
        this.run(node.body);
        return;
      case "Match":
        this.evaluate(node.subject);
        return stop({ kind: "lost" });
      default:
    }
  }

  private assign(target: Ast.Expression, fact: Fact): void {
    if (target.type === "Name") this.facts.set(variableOf(target), fact);
    else if (target.type !== "Tuple" && target.type !== "List") this.evaluate(target);
    else if (fact === "none") fail("TypeError", target.parent ?? target);
    else for (const part of target.elts) this.assign(part, derivedFrom([fact]));
  }

  /** Null where the test may go either way, whatever the None does. */
  private test(node: Ast.Expression): boolean | null {
    const fact = this.evaluate(node);
    return fact === "derived" ? stop({ kind: "lost" }) : truthOf(fact);
  }

  private branch(test: Ast.Expression, side: (truth: boolean) => void): void {
    const truth = this.test(test);
    if (truth !== null) {
      side(truth);
      return;
    }
    const before = this.facts;
    const ends = [true, false].map((each) => {
      this.facts = new Map(before);
      const exit = this.attempt(() => {
        side(each);
      });
      return { exit, facts: this.facts };
    });
    const exits = ends.flatMap(({ exit }) => exit ?? []);
    if (exits.some(({ kind }) => kind === "returns" || kind === "lost")) stop({ kind: "lost" });
    const [first, second] = ends.filter(({ exit }) => !exit).map(({ facts }) => facts);
    if (first) this.facts = second ? joined(first, second) : first;
    else if (exits.some(({ kind }) => kind === "jumps")) stop({ kind: "jumps" });
    else stop(exits.find(({ kind }) => kind === "fails") ?? { kind: "raises" });
  }

  /** The first round is taken to run, as it does on most rows. */
  private loop(node: Ast.For | Ast.While): void {
    if (node.type === "For") this.assign(node.target, this.iterate(node.iter));
    else if (this.test(node.test) === false) return;
    const before = new Map(this.facts);
    const exit = this.attempt(() => {
      this.run(node.body);
    });
    if (exit && exit.kind !== "jumps") stop(exit.kind === "fails" ? exit : { kind: "lost" });
    if (findAll(node, "Return").length > 0) stop({ kind: "lost" });
    this.facts = joined(before, this.facts);
    for (const name of findAll(node, "Name")) {
      const variable = variableOf(name);
      if (name.ctx === "store")
        this.facts.set(variable, derivedFrom([this.facts.get(variable) ?? "unknown"]));
    }
  }

  private iterate(iterable: Ast.Expression): Fact {
    const fact = this.evaluate(iterable);
    return fact === "none" ? fail("TypeError", iterable) : derivedFrom([fact]);
  }

  private guarded(node: Ast.Try): void {
    const exit = this.attempt(() => {
      this.run(node.body);
    });
    if (node.finalbody.some((each) => findAll(each, "Return").length > 0)) stop({ kind: "lost" });
    if (exit?.kind === "fails") {
      const handler = node.handlers.find((each) => catches(each.exception, exit.failure.error));
      if (!handler) stop(exit);
      this.run(handler.body);
    } else if (exit) {
      stop(node.handlers.length > 0 ? { kind: "lost" } : exit);
    } else {
      // Code that we don't see may have raised on the None.
      if (node.handlers.length > 0 && this.readsNone(node)) stop({ kind: "lost" });
      this.run(node.orelse);
    }
    this.run(node.finalbody);
  }

  private readsNone(node: Ast.Node): boolean {
    const facts = findAll(node, "Name").map((name) => this.facts.get(variableOf(name)));
    return facts.includes("none") || facts.includes("derived");
  }

  private evaluate(node: Ast.Expression): Fact {
    if (this.budget.steps++ > MOST_STEPS) stop({ kind: "lost" });
    switch (node.type) {
      case "Constant":
        // Another None than the column's is no concern of ours.
        return node.value === null ? "unknown" : factOf(node.value);
      case "Name":
        return this.facts.get(variableOf(node)) ?? "unknown";
      case "Attribute": {
        const owner = this.evaluate(node.value);
        if (owner === "none" && !node.attr.startsWith("__")) fail("AttributeError", node);
        return derivedFrom([owner]);
      }
      case "Subscript":
        return this.subscript(node);
      case "Starred":
        return this.iterate(node.value);
      case "Call":
        return this.invoke(node);
      case "BinOp":
        return this.operate(node, node.left, node.right);
      case "UnaryOp": {
        const fact = this.evaluate(node.operand);
        if (node.op === "not") return negated(fact);
        return fact === "none" ? fail("TypeError", node) : derivedFrom([fact]);
      }
      case "BoolOp":
        return this.shortCircuit(node.op, node.values);
      case "Compare":
        return this.compare(node);
      case "IfExp": {
        const facts: Fact[] = [];
        this.branch(node.test, (truth) =>
          facts.push(this.evaluate(truth ? node.body : node.orelse)),
        );
        return facts.reduce(either);
      }
      case "NamedExpr": {
        const fact = this.evaluate(node.value);
        this.assign(node.target, fact);
        return fact;
      }
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp":
        return this.comprehension(node);
      case "Lambda":
        return this.readsNone(node) ? "derived" : "present";
      default:
        return derivedFrom(childrenOf(node).map((child) => this.part(child)));
    }
  }

  private part(node: Ast.Node): Fact {
    if (isExpression(node)) return this.evaluate(node);
    const facts = childrenOf(node).map((child) => this.part(child));
    const hasSpec =
      node.type === "FormattedValue" && !node.conversion && node.formatSpec?.values[0];
    if (hasSpec && facts[0] === "none") fail("TypeError", node.parent ?? node);
    return derivedFrom(facts);
  }

  private subscript(node: Ast.Subscript): Fact {
    const [container, key] = [this.evaluate(node.value), this.evaluate(node.slice)];
    if (container === "none") fail("TypeError", node);
    const isDict = writtenValueOf(node.value).type === "Dict";
    if (key === "none" && node.ctx === "load" && isDict && lacksNone(node.value))
      fail("KeyError", node);
    return derivedFrom([container, key]);
  }

  private operate(node: Ast.BinOp | Ast.AugAssign, ...operands: Ast.Expression[]): Fact {
    const facts = operands.map((operand) => this.evaluate(operand));
    const [left, right] = facts;
    if (left === "none" || (right === "none" && node.op !== "%")) fail("TypeError", node);
    if (node.op === "|" && facts.includes("true")) return "derived";
    if (node.op === "&" && facts.includes("false")) return "false";
    const isLogical = node.op === "|" || node.op === "&";
    return isLogical && left && left === right ? left : derivedFrom(facts);
  }

  private shortCircuit(op: "and" | "or", [first, ...rest]: readonly Ast.Expression[]): Fact {
    const fact = first ? this.evaluate(first) : "unknown";
    const truth = truthOf(fact);
    if (rest.length === 0 || fact === "derived" || truth === (op === "or")) return fact;
    if (truth !== null) return this.shortCircuit(op, rest);
    let later: Fact = "unknown";
    const exit = this.attempt(() => (later = this.shortCircuit(op, rest)));
    if (exit) stop({ kind: "lost" });
    if (truthOf(later) === (op === "or")) return op === "or" ? "true" : "false";
    return derivedFrom([later]);
  }

  private compare(node: Ast.Compare): Fact {
    const [op, ...laterOps] = node.ops;
    const [second, ...later] = node.comparators;
    if (!op || !second) return "unknown";
    const operands = [node.left, second];
    const facts = operands.map((operand) => this.evaluate(operand));
    const isMembership = op === "in" || op === "not in";
    if (isMembership ? facts[1] === "none" : /[<>]/.test(op) && facts.includes("none"))
      fail("TypeError", node);
    if (laterOps.length > 0) return derivedFrom([...facts, ...later.map((e) => this.evaluate(e))]);
    if (/[<>]/.test(op)) return derivedFrom(facts);

    const isNone = (position: number): boolean | null => {
      const [operand, fact] = [operands[position], facts[position]];
      if (fact === "none" || (operand?.type === "Constant" && operand.value === null)) return true;
      return fact === "unknown" || fact === "derived" ? null : false;
    };
    const [a, b] = [isNone(0), isMembership ? (lacksNone(second) ? false : null) : isNone(1)];
    if (a === null || b === null || (!a && !b)) return derivedFrom(facts);
    return (a === b) === /^(==|is|in)$/.test(op) ? "true" : "false";
  }

  private comprehension(node: Ast.AnyComprehension): Fact {
    const [first, ...others] = node.generators;
    if (first) this.assign(first.target, this.iterate(first.iter));
    const isPlain = others.length === 0 && first?.ifs.length === 0;
    if (isPlain && node.type === "ListComp") this.evaluate(node.elt);
    return this.readsNone(node) ? "derived" : "unknown";
  }

  private invoke(node: Ast.Call): Fact {
    const { func, args, keywords } = node;
    const callee = this.evaluate(func);
    const given = [...args, ...keywords.map(({ value }) => value)];
    const facts = new Map(given.map((each) => [each, this.evaluate(each)]));
    const result = derivedFrom([callee, ...facts.values()]);
    if (result !== "derived") return result;

    const name = likelyExternalName(func);
    const isNone = (argument: Ast.Expression): boolean => facts.get(argument) === "none";
    const isRejected = (argument: Ast.Expression): boolean => {
      const position = args.indexOf(argument);
      return name === null ? methodRejectsNone(func, position) : rejectsNone(name, position);
    };
    if (given.filter(isNone).some(isRejected)) fail("TypeError", node);
    if (name === "builtins.isinstance" || name === "builtins.bool") {
      const mayPass = args[1] && findAll(args[1], "Call").length > 0;
      return args[0] && isNone(args[0]) && !mayPass ? "false" : result;
    }
    const denotation = likelyOf(resolve(func));
    if (denotation.kind !== "function" || isGenerator(denotation.node)) return result;
    return this.enter(node, denotation.node, denotation.receiver !== null, facts);
  }

  private enter(
    call: Ast.Call,
    fn: Ast.FunctionNode,
    isBound: boolean,
    given: ReadonlyMap<Ast.Expression, Fact>,
  ): Fact {
    if (this.depth >= DEEPEST_CALL) return "derived";
    const facts = new Map(this.facts);
    for (const parameter of fn.parameters) {
      const argument = argumentFor({ node: fn, isBound }, call, parameter);
      facts.set(
        variableOf(parameter.name),
        argument ? (given.get(argument) ?? "unknown") : "derived",
      );
    }
    if (isBound && fn.parameters[0]) facts.set(variableOf(fn.parameters[0].name), "present");
    const exit = new Walker(facts, this.depth + 1, this.budget).call(fn);
    if (exit.kind === "fails") stop({ kind: "fails", failure: { ...exit.failure, via: call } });
    if (exit.kind === "raises") stop(exit);
    return exit.kind === "returns" && exit.fact !== "unknown" ? exit.fact : "derived";
  }
}
