import type * as Py from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type * as Ast from "../ast.js";
import { outerRange } from "../ast.js";
import { Kind, TokenKind } from "./kinds.js";
import { convertStrings } from "./strings.js";
import { span, type Tokens } from "./tokens.js";

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">=", "is", "is not", "in", "not in"]);
const KEYWORD_VALUES: Readonly<Record<string, null | boolean>> = {
  None: null,
  True: true,
  False: false,
};

/** Pyright's `ArgCategory` and `ParamCategory`: how many stars stand before the name. */
function starsOf(category: number): number {
  return category;
}

/** Turns Pyright's expressions into ours. */
export class ExpressionConverter {
  /** Errors that Pyright lets through. */
  readonly problems: { message: string; offset: number }[] = [];

  constructor(readonly tokens: Tokens) {}

  expression = (node: Py.ExpressionNode, ctx: Ast.Context = "load"): Ast.Expression =>
    this.tokens.group(this.ungrouped(node, ctx));

  optional(node: Py.ExpressionNode | undefined): Ast.Expression | null {
    return node ? this.expression(node) : null;
  }

  name(node: Py.NameNode, ctx: Ast.Context = "store"): Ast.Name {
    const { start, length } = node.d.token;
    return { type: "Name", start, end: start + length, id: node.d.value, ctx };
  }

  target(node: Py.ExpressionNode, ctx: Ast.Context = "store"): Ast.Expression {
    const target = this.expression(node, ctx);
    if (!isAssignable(target)) {
      this.problems.push({ message: "Cannot assign to this expression", offset: target.start });
    }
    return target;
  }

  private ungrouped(node: Py.ExpressionNode, ctx: Ast.Context): Ast.Expression {
    const { tokens } = this;
    switch (node.nodeType) {
      case Kind.Name:
        return this.name(node, ctx);
      case Kind.MemberAccess: {
        const value = this.expression(node.d.leftExpr);
        const { token, value: attr } = node.d.member.d;
        const { start } = outerRange(value);
        return { type: "Attribute", start, end: token.start + token.length, value, attr, ctx };
      }
      case Kind.Call: {
        const func = this.expression(node.d.leftExpr);
        const { end } = tokens.claimBrackets(tokens.after(func));
        const { args, keywords } = this.arguments(node.d.args);
        return { type: "Call", start: outerRange(func).start, end, func, args, keywords };
      }
      case Kind.StringList:
        return convertStrings(node, tokens, this.expression);
      case Kind.Number:
        return this.number(tokens.firstInside(node.start));
      case Kind.Constant: {
        const index = tokens.firstInside(node.start);
        const value = KEYWORD_VALUES[tokens.textOf(index)];
        if (value !== undefined) return { type: "Constant", ...tokens.rangeOf(index), value };
        return { type: "Name", ...tokens.rangeOf(index), id: tokens.textOf(index), ctx };
      }
      case Kind.Ellipsis:
        return { type: "Ellipsis", ...tokens.rangeOf(tokens.firstInside(node.start)) };
      case Kind.Index:
        return this.subscript(node, ctx);
      case Kind.BinaryOperation:
        return this.binary(node);
      case Kind.UnaryOperation: {
        const operand = this.expression(node.d.expr);
        const op = tokens.textOf(tokens.before(operand)) as Ast.UnaryOperator;
        return { type: "UnaryOp", ...this.prefixed(operand), op, operand };
      }
      case Kind.Ternary: {
        const body = this.expression(node.d.ifExpr);
        const test = this.expression(node.d.testExpr);
        const orelse = this.expression(node.d.elseExpr);
        return { type: "IfExp", ...span(body, orelse), test, body, orelse };
      }
      case Kind.AssignmentExpression: {
        const target = this.name(node.d.name);
        const value = this.expression(node.d.rightExpr);
        return { type: "NamedExpr", ...span(target, value), target, value };
      }
      case Kind.Lambda: {
        const { start } = tokens.at(tokens.firstInside(node.start));
        const parameters = this.parameters(node.d.params);
        const body = this.expression(node.d.expr);
        return { type: "Lambda", start, end: outerRange(body).end, parameters, body };
      }
      case Kind.Unpack: {
        const value = this.expression(node.d.expr, ctx);
        return { type: "Starred", ...this.prefixed(value), value };
      }
      case Kind.Await: {
        const value = this.expression(node.d.expr);
        return { type: "Await", ...this.prefixed(value), value };
      }
      case Kind.Yield:
      case Kind.YieldFrom: {
        const keyword = tokens.rangeOf(tokens.firstInside(node.start));
        const value = this.optional(node.d.expr);
        const range = { start: keyword.start, end: (value ? outerRange(value) : keyword).end };
        if (value && node.nodeType === Kind.YieldFrom)
          return { type: "YieldFrom", ...range, value };
        return { type: "Yield", ...range, value };
      }
      case Kind.Tuple:
        return this.tuple(node, ctx);
      case Kind.List:
      case Kind.Set:
      case Kind.Dictionary:
        return this.display(node, ctx);
      case Kind.Comprehension: {
        const elt = this.expression(node.d.expr as Py.ExpressionNode);
        const range = tokens.claimBrackets(tokens.before(elt));
        return { type: "GeneratorExp", ...range, elt, generators: this.generators(node) };
      }
      default: {
        const child = node.nodeType === Kind.Error ? this.optional(node.d.child) : null;
        const range = { start: node.start, end: node.start + node.length };
        const operands = child ? [child] : [];
        return { type: "Opaque", ...range, description: "code that doesn't parse", operands };
      }
    }
  }

  /** The range of a node with the one token before it. */
  prefixed(operand: Ast.Node): Ast.Range {
    const { start } = this.tokens.at(this.tokens.before(operand));
    return { start, end: outerRange(operand).end };
  }

  private number(index: number): Ast.Expression {
    const range = this.tokens.rangeOf(index);
    const text = this.tokens.textOf(index).replaceAll("_", "").toLowerCase();
    if (text.endsWith("j")) {
      return { type: "Opaque", ...range, description: "a complex number", operands: [] };
    }
    if (/^0+[1-9]\d*$/.test(text)) {
      this.problems.push({ message: "An integer can't start with 0", offset: range.start });
    }
    const isInteger = /^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/.test(text);
    return { type: "Constant", ...range, value: isInteger ? BigInt(text) : Number(text) };
  }

  arguments(nodes: readonly Py.ArgumentNode[]): {
    args: Ast.Expression[];
    keywords: Ast.Keyword[];
  } {
    const args: Ast.Expression[] = [];
    const keywords: Ast.Keyword[] = [];
    for (const { d: argument } of nodes) {
      const value = this.expression(argument.valueExpr);
      const stars = starsOf(argument.argCategory);
      if (argument.name) {
        const name = this.name(argument.name);
        keywords.push({ type: "Keyword", ...span(name, value), arg: name.id, value });
      } else if (stars === 2) {
        keywords.push({ type: "Keyword", ...this.prefixed(value), arg: null, value });
      } else {
        args.push(stars === 1 ? { type: "Starred", ...this.prefixed(value), value } : value);
      }
    }
    return { args, keywords };
  }

  parameters(nodes: readonly Py.ParameterNode[]): Ast.Parameter[] {
    const slash = nodes.findIndex(({ d }) => !d.name && starsOf(d.category) === 0);
    const star = nodes.findIndex(({ d }) => starsOf(d.category) === 1);
    return nodes.flatMap(({ d: parameter, start }, index): Ast.Parameter[] => {
      if (!parameter.name) return [];
      let kind: Ast.ParameterKind = index < slash ? "positional-only" : "positional";
      if (star >= 0 && index >= star) kind = index === star ? "variadic" : "keyword-only";
      if (starsOf(parameter.category) === 2) kind = "keywords";
      const name = this.name(parameter.name);
      const annotation = this.optional(parameter.annotation);
      const fallback = this.optional(parameter.defaultValue);
      const { end } = outerRange(fallback ?? annotation ?? name);
      return [{ type: "Parameter", start, end, kind, name, annotation, default: fallback }];
    });
  }

  private subscript(node: Py.IndexNode, ctx: Ast.Context): Ast.Subscript {
    const { tokens } = this;
    const value = this.expression(node.d.leftExpr);
    const opening = tokens.after(value);
    const { end } = tokens.claimBrackets(opening);

    const items: Ast.Expression[] = [];
    let first = opening + 1;
    for (const item of node.d.items) {
      const { valueExpr } = item.d;
      let converted =
        valueExpr.nodeType === Kind.Slice
          ? this.slice(valueExpr, first)
          : this.expression(valueExpr);
      if (starsOf(item.d.argCategory) > 0) {
        converted = { type: "Starred", ...this.prefixed(converted), value: converted };
      }
      items.push(converted);
      first = tokens.after(converted) + 1;
    }
    const [only] = items;
    const isSingle = only && items.length === 1 && !node.d.trailingComma && only.type !== "Starred";
    const inner = {
      start: tokens.at(opening + 1).start,
      end: tokens.endOf(tokens.indexAt(end) - 2),
    };
    const slice: Ast.Expression = isSingle ? only : { type: "Tuple", ...inner, elts: items };
    return { type: "Subscript", start: outerRange(value).start, end, value, slice, ctx };
  }

  private slice(node: Py.SliceNode, first: number): Ast.Slice {
    const { tokens } = this;
    const lower = this.optional(node.d.startValue);
    const upper = this.optional(node.d.endValue);
    const step = this.optional(node.d.stepValue);
    const lastPart = step ?? upper ?? lower;
    let next = lastPart ? tokens.after(lastPart) : first;
    while (tokens.at(next).type === TokenKind.Colon) next++;
    const range = { start: tokens.at(first).start, end: tokens.endOf(next - 1) };
    return { type: "Slice", ...range, lower, upper, step };
  }

  private operatorOf(node: Py.BinaryOperationNode): string {
    const index = this.tokens.indexAt(node.d.operatorToken.start);
    const text = this.tokens.textOf(index);
    if (text === "not") return "not in";
    if (text === "<>") return "!=";
    return text === "is" && this.tokens.textOf(index + 1) === "not" ? "is not" : text;
  }

  private binary(node: Py.BinaryOperationNode): Ast.Expression {
    const op = this.operatorOf(node);
    if (COMPARISONS.has(op)) return this.comparison(node);
    const left = this.expression(node.d.leftExpr);
    const right = this.expression(node.d.rightExpr);
    if (op !== "and" && op !== "or") {
      return { type: "BinOp", ...span(left, right), left, op: op as Ast.BinaryOperator, right };
    }
    const continues = left.type === "BoolOp" && left.op === op && !left.parentheses;
    const values = [...(continues ? left.values : [left]), right];
    return { type: "BoolOp", ...span(left, right), op, values };
  }

  /** Pyright gives `a < b < c` as `a < (b < c)`, with no parentheses. */
  private comparison(node: Py.BinaryOperationNode): Ast.Compare {
    const op = this.operatorOf(node) as Ast.CompareOperator;
    const left = this.expression(node.d.leftExpr);
    const right = this.expression(node.d.rightExpr);
    const continues = right.type === "Compare" && !right.parentheses;
    const ops = continues ? [op, ...right.ops] : [op];
    const comparators = continues ? [right.left, ...right.comparators] : [right];
    return { type: "Compare", ...span(left, right), left, ops, comparators };
  }

  private tuple(node: Py.TupleNode, ctx: Ast.Context): Ast.Tuple {
    const { tokens } = this;
    const elts = node.d.items.map((item) => this.expression(item, ctx));
    const [first] = elts;
    const last = elts.at(-1);
    if (!first || !last) {
      return { type: "Tuple", ...tokens.claimBrackets(tokens.firstInside(node.start) - 1), elts };
    }
    const opening = tokens.before(first);
    if (node.d.hasParens && tokens.at(opening).type === TokenKind.OpenParenthesis) {
      return { type: "Tuple", ...tokens.claimBrackets(opening), elts };
    }
    const next = tokens.after(last);
    const end = tokens.endOf(tokens.at(next).type === TokenKind.Comma ? next : next - 1);
    return { type: "Tuple", start: outerRange(first).start, end, elts };
  }

  private display(
    node: Py.ListNode | Py.SetNode | Py.DictionaryNode,
    ctx: Ast.Context,
  ): Ast.Expression {
    const range = this.tokens.claimBrackets(this.tokens.firstInside(node.start));
    const [first] = node.d.items;
    const comprehension = first?.nodeType === Kind.Comprehension && !first.d.hasParens && first;

    if (node.nodeType === Kind.Dictionary) {
      if (!comprehension) {
        return { type: "Dict", ...range, entries: node.d.items.map((item) => this.entry(item)) };
      }
      const { key, value } = this.entry(comprehension.d.expr as Py.DictionaryEntryNode);
      const generators = this.generators(comprehension);
      if (key) return { type: "DictComp", ...range, key, value, generators };
      return { type: "Opaque", ...range, description: "** in a comprehension", operands: [value] };
    }
    const isList = node.nodeType === Kind.List;
    if (comprehension) {
      const elt = this.expression(comprehension.d.expr as Py.ExpressionNode);
      const generators = this.generators(comprehension);
      return { type: isList ? "ListComp" : "SetComp", ...range, elt, generators };
    }
    const elts = node.d.items.map((item) => this.expression(item, ctx));
    return { type: isList ? "List" : "Set", ...range, elts };
  }

  private entry(node: Py.DictionaryEntryNode): Ast.DictEntry {
    if (node.nodeType === Kind.DictionaryKeyEntry) {
      const key = this.expression(node.d.keyExpr);
      const value = this.expression(node.d.valueExpr);
      return { type: "DictEntry", ...span(key, value), key, value };
    }
    const value = this.expression(
      node.nodeType === Kind.DictionaryExpandEntry ? node.d.expr : node,
    );
    return { type: "DictEntry", ...this.prefixed(value), key: null, value };
  }

  private generators(node: Py.ComprehensionNode): Ast.Comprehension[] {
    const generators: Ast.Comprehension[] = [];
    for (const clause of node.d.forIfNodes) {
      if (clause.nodeType === Kind.ComprehensionFor) {
        const target = this.target(clause.d.targetExpr);
        const iter = this.expression(clause.d.iterableExpr);
        const range = { start: (clause.d.asyncToken ?? clause).start, end: outerRange(iter).end };
        const isAsync = clause.d.isAsync === true;
        generators.push({ type: "Comprehension", ...range, target, iter, ifs: [], isAsync });
        continue;
      }
      const last = generators.pop();
      const test = this.expression(clause.d.testExpr);
      if (last) generators.push({ ...last, end: outerRange(test).end, ifs: [...last.ifs, test] });
    }
    return generators;
  }
}

function isAssignable(node: Ast.Expression): boolean {
  if (node.type === "Tuple" || node.type === "List") return node.elts.every(isAssignable);
  if (node.type === "Starred") return isAssignable(node.value);
  return node.type === "Name" || node.type === "Attribute" || node.type === "Subscript";
}
