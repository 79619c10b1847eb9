import type { Expression } from "../../engine/expression.js";
import { refuse } from "../refusal.js";
import { argOf, expansionOf, isCall, type Node, type Term, type Variable } from "./term.js";

/** The engine's form of a term. Parameters become columns, and captured names their values. */
export function toExpression(root: Term): Expression {
  const convert = (term: Term, items: ReadonlyMap<Variable, Expression>): Expression => {
    const convertArgs = (): Expression[] =>
      term.args.flatMap((arg) =>
        arg.kind === "spread" ? unroll(arg, items) : convert(arg, items),
      );
    switch (term.kind) {
      case "literal":
        return { kind: "literal", value: term.value, type: term.type };
      case "parameter":
        return { kind: "column", name: term.name };
      case "captured":
        return convert(valueOf(term), items);
      case "variable":
        return items.get(term) ?? { kind: "variable", name: `#${term.id}` };
      case "cast":
        return {
          kind: "cast",
          operand: convert(argOf(term, 0), items),
          type: term.type,
          lenient: false,
        };
      case "lambda": {
        const inner = new Map(items);
        const parameters = term.variables.map((variable) => {
          const name = unusedName(variable, inner);
          inner.set(variable, { kind: "variable", name });
          return name;
        });
        return { kind: "lambda", parameters, body: convert(argOf(term, 0), inner) };
      }
      case "idiom":
        return convert(expansionOf(term), items);
      default:
        return nodeToExpression(term, convertArgs());
    }
  };

  const unroll = (spread: Term, items: ReadonlyMap<Variable, Expression>): Expression[] => {
    const list = valueOf(argOf(spread, 0));
    const lambda = argOf(spread, 1);
    const variable = lambda.kind === "lambda" ? lambda.variables[0] : undefined;
    if (!variable) throw new Error("a spread needs a lambda");
    return (isCall(list, "array") ? list.args : []).map((item) =>
      convert(argOf(lambda, 0), new Map([...items, [variable, convert(item, items)]])),
    );
  };

  return convert(root, new Map());
}

function valueOf(term: Term): Term {
  if (term.kind === "captured" && term.value) return term.value;
  return refuse("it needs a value that is known only when the job runs");
}

/** The variable's own name, unless that would hide another. */
function unusedName(variable: Variable, outer: ReadonlyMap<Variable, Expression>): string {
  const taken = [...outer.values()].flatMap((each) => (each.kind === "variable" ? each.name : []));
  const base = /^[a-z]\w*$/i.test(variable.name) ? variable.name : "x";
  let name = base;
  for (let n = 2; taken.includes(name); n++) name = `${base}_${n}`;
  return name;
}

/** A call, case, field or struct over arguments that are already converted. */
export function nodeToExpression(node: Node, args: readonly Expression[]): Expression {
  const arg = (position: number): Expression => {
    const found = args.at(position);
    if (!found) throw new Error(`a ${node.kind} has no argument ${position}`);
    return found;
  };
  switch (node.kind) {
    case "call": {
      const { name } = node;
      if (name !== "and" && name !== "or") return { kind: "call", name, args };
      return args.reduce((left, right) => ({ kind: "call", name, args: [left, right] }));
    }
    case "case": {
      const branches = Array.from({ length: (args.length - 1) / 2 }, (_, i) => ({
        when: arg(2 * i),
        then: arg(2 * i + 1),
      }));
      return { kind: "case", branches, otherwise: arg(-1) };
    }
    case "field":
      return { kind: "field", operand: arg(0), name: node.name };
    case "struct":
      return { kind: "struct", fields: node.names.map((name, i) => ({ name, value: arg(i) })) };
    default:
      throw new Error(`a ${node.kind} has no plain form in the engine`);
  }
}
