import type * as Py from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type * as Ast from "../ast.js";
import type { MaskedMagics } from "../magics.js";
import type { ExpressionConverter } from "./expressions.js";
import { Kind } from "./kinds.js";
import { convertPattern } from "./patterns.js";
import { span } from "./tokens.js";

/** Turns Pyright's statements into ours. */
export class StatementConverter {
  constructor(
    private readonly expressions: ExpressionConverter,
    private readonly magics: MaskedMagics["magics"],
  ) {}

  block(node: Py.SuiteNode | Py.ModuleNode | undefined): Ast.Statement[] {
    const statements: Ast.Statement[] = [];
    for (const statement of node?.d.statements ?? []) {
      if (statement.nodeType === Kind.StatementList) {
        for (const simple of statement.d.statements) statements.push(this.simple(simple));
      } else {
        statements.push(this.compound(statement));
      }
    }
    return statements;
  }

  private compound(node: Py.StatementNode): Ast.Statement {
    const { expressions } = this;
    switch (node.nodeType) {
      case Kind.Function:
        return this.functionDef(node);
      case Kind.Class:
        return this.classDef(node);
      case Kind.If: {
        const { elseSuite } = node.d;
        const test = expressions.expression(node.d.testExpr);
        const body = this.block(node.d.ifSuite);
        const orelse =
          elseSuite?.nodeType === Kind.If ? [this.compound(elseSuite)] : this.block(elseSuite);
        return { type: "If", ...this.through(node, body, orelse), test, body, orelse };
      }
      case Kind.While: {
        const test = expressions.expression(node.d.testExpr);
        const body = this.block(node.d.whileSuite);
        const orelse = this.block(node.d.elseSuite);
        return { type: "While", ...this.through(node, body, orelse), test, body, orelse };
      }
      case Kind.For: {
        const target = expressions.target(node.d.targetExpr);
        const iter = expressions.expression(node.d.iterableExpr);
        const body = this.block(node.d.forSuite);
        const orelse = this.block(node.d.elseSuite);
        const isAsync = node.d.isAsync === true;
        return {
          type: "For",
          ...this.through(node, body, orelse),
          isAsync,
          target,
          iter,
          body,
          orelse,
        };
      }
      case Kind.With: {
        const items = node.d.withItems.map((item) => this.withItem(item));
        const body = this.block(node.d.suite);
        const isAsync = node.d.isAsync === true;
        return { type: "With", ...this.through(node, body), isAsync, items, body };
      }
      case Kind.Try: {
        const body = this.block(node.d.trySuite);
        const handlers = node.d.exceptClauses.map((clause) => this.handler(clause));
        const orelse = this.block(node.d.elseSuite);
        const finalbody = this.block(node.d.finallySuite);
        const range = this.through(node, body, handlers, orelse, finalbody);
        return { type: "Try", ...range, body, handlers, orelse, finalbody };
      }
      case Kind.Match: {
        const subject = expressions.expression(node.d.expr);
        const cases = node.d.cases.map((arm): Ast.MatchCase => {
          const pattern = convertPattern(arm.d.pattern, expressions);
          const guard = expressions.optional(arm.d.guardExpr);
          const body = this.block(arm.d.suite);
          return { type: "MatchCase", ...this.through(arm, body), pattern, guard, body };
        });
        return { type: "Match", ...this.through(node, cases), subject, cases };
      }
      default:
        return this.simple(node);
    }
  }

  /** From the start of a compound statement to the end of its last block, with any last `;`. */
  private through(node: Py.ParseNode, ...blocks: (readonly Ast.Node[])[]): Ast.Range {
    const { tokens } = this.expressions;
    const last = blocks.findLast((block) => block.length > 0)?.at(-1);
    if (!last) return { start: node.start, end: node.start + node.length };
    const next = tokens.after(last);
    return { start: node.start, end: tokens.textOf(next) === ";" ? tokens.endOf(next) : last.end };
  }

  private decorators(nodes: readonly Py.DecoratorNode[]): Ast.Decorator[] {
    return nodes.map((node) => {
      const value = this.expressions.expression(node.d.expr);
      return { type: "Decorator", ...this.expressions.prefixed(value), value };
    });
  }

  private functionDef(node: Py.FunctionNode): Ast.FunctionDef {
    const { expressions } = this;
    const { tokens } = expressions;
    const { isAsync } = node.d;
    const decorators = this.decorators(node.d.decorators);
    const name = expressions.name(node.d.name);
    const keywordStart = tokens.at(tokens.before(name) - Number(isAsync)).start;
    const parameters = expressions.parameters(node.d.params);
    const returns = expressions.optional(node.d.returnAnnotation);
    const body = this.block(node.d.suite);
    const start = decorators[0]?.start ?? keywordStart;
    const { end } = this.through(node, body);
    const header = { decorators, keywordStart, isAsync, name, parameters, returns };
    return { type: "FunctionDef", start, end, ...header, body };
  }

  private classDef(node: Py.ClassNode): Ast.ClassDef {
    const { expressions } = this;
    const { tokens } = expressions;
    const decorators = this.decorators(node.d.decorators);
    const name = expressions.name(node.d.name);
    const keywordStart = tokens.at(tokens.before(name)).start;
    tokens.claimBrackets(tokens.after(name));
    const { args: bases, keywords } = expressions.arguments(node.d.arguments);
    const body = this.block(node.d.suite);
    const start = decorators[0]?.start ?? keywordStart;
    const { end } = this.through(node, body);
    return { type: "ClassDef", start, end, decorators, keywordStart, name, bases, keywords, body };
  }

  private withItem({ d: item }: Py.WithItemNode): Ast.WithItem {
    const contextExpr = this.expressions.expression(item.expr);
    const optionalVars = item.target ? this.expressions.target(item.target) : null;
    const range = span(contextExpr, optionalVars ?? contextExpr);
    return { type: "WithItem", ...range, contextExpr, optionalVars };
  }

  private handler(node: Py.ExceptNode): Ast.ExceptHandler {
    const exception = this.expressions.optional(node.d.typeExpr);
    const name = node.d.name ? this.expressions.name(node.d.name) : null;
    // Python 3.14 reads `except Error, e:` as two classes, but it is surely Python 2.
    const bound = exception?.type === "Tuple" && exception.elts.at(-1);
    if (bound && bound.end === exception.end && bound.type === "Name" && /^[a-z_]/.test(bound.id)) {
      const message = 'Expected "as" before the name of the exception';
      this.expressions.problems.push({ message, offset: bound.start });
    }
    const body = this.block(node.d.exceptSuite);
    const isGroup = node.d.isExceptGroup;
    return { type: "ExceptHandler", ...this.through(node, body), isGroup, exception, name, body };
  }

  private simple(node: Py.ParseNode): Ast.Statement {
    const { expressions } = this;
    const { start, end } = expressions.tokens.simpleStatementAt(node.start);
    const magic = this.magics.get(start);
    if (magic !== undefined)
      return { type: "Magic", start, end: start + magic.length, text: magic };

    switch (node.nodeType) {
      case Kind.Assignment:
        return this.assignment(node, { start, end });
      case Kind.TypeAnnotation:
        return { type: "AnnAssign", start, end, ...this.annotated(node), value: null };
      case Kind.AugmentedAssignment: {
        const target = expressions.target(node.d.leftExpr);
        const operator = expressions.tokens.textOf(expressions.tokens.after(target));
        const op = operator.slice(0, -1) as Ast.BinaryOperator;
        const value = expressions.expression(node.d.rightExpr);
        return { type: "AugAssign", start, end, target, op, value };
      }
      case Kind.TypeAlias: {
        const name = expressions.name(node.d.name);
        return { type: "TypeAlias", start, end, name, value: expressions.expression(node.d.expr) };
      }
      case Kind.Return:
        return { type: "Return", start, end, value: expressions.optional(node.d.expr) };
      case Kind.Raise: {
        const exc = expressions.optional(node.d.expr);
        return { type: "Raise", start, end, exc, cause: expressions.optional(node.d.fromExpr) };
      }
      case Kind.Assert: {
        const test = expressions.expression(node.d.testExpr);
        const msg = expressions.optional(node.d.exceptionExpr);
        return { type: "Assert", start, end, test, msg };
      }
      case Kind.Del: {
        const targets = node.d.targets.map((target) => expressions.target(target, "del"));
        return { type: "Delete", start, end, targets };
      }
      case Kind.Pass:
        return { type: "Pass", start, end };
      case Kind.Break:
        return { type: "Break", start, end };
      case Kind.Continue:
        return { type: "Continue", start, end };
      case Kind.Global:
      case Kind.Nonlocal: {
        const names = node.d.targets.map((target) => target.d.value);
        return { type: node.nodeType === Kind.Global ? "Global" : "Nonlocal", start, end, names };
      }
      case Kind.Import: {
        const names = node.d.list.flatMap(({ d }) => this.alias(d.module.d.nameParts, d.alias));
        return { type: "Import", start, end, names };
      }
      case Kind.ImportFrom: {
        const { leadingDots: level, nameParts } = node.d.module.d;
        const names = node.d.imports.flatMap(({ d }) => this.alias([d.name], d.alias));
        const isStar = node.d.isWildcardImport;
        return { type: "ImportFrom", start, end, module: dotted(nameParts), level, isStar, names };
      }
      default: {
        const value = expressions.expression(node as Py.ExpressionNode);
        return { type: "Expr", start, end, value };
      }
    }
  }

  private annotated(node: Py.TypeAnnotationNode): Pick<Ast.AnnAssign, "target" | "annotation"> {
    const target = this.expressions.target(node.d.valueExpr);
    return { target, annotation: this.expressions.expression(node.d.annotation) };
  }

  private assignment(node: Py.AssignmentNode, { start, end }: Ast.Range): Ast.Statement {
    const lefts: Py.ExpressionNode[] = [];
    let right: Py.ExpressionNode = node;
    for (; right.nodeType === Kind.Assignment; right = right.d.rightExpr) {
      lefts.push(right.d.leftExpr);
    }
    let value = this.expressions.expression(right);
    const magic = this.magics.get(value.start);
    if (magic !== undefined) {
      end = value.start + magic.length;
      const description = "the result of an IPython command";
      value = { type: "Opaque", start: value.start, end, description, operands: [] };
    }
    const [first] = lefts.sort((a, b) => a.start - b.start);
    if (first?.nodeType === Kind.TypeAnnotation) {
      return { type: "AnnAssign", start, end, ...this.annotated(first), value };
    }
    const targets = lefts.map((left) => this.expressions.target(left));
    return { type: "Assign", start, end, targets, value };
  }

  private alias(parts: readonly Py.NameNode[], alias: Py.NameNode | undefined): Ast.Alias[] {
    const [first] = parts;
    const last = alias ?? parts.at(-1);
    if (!first || !last) return [];
    const range = { start: first.start, end: last.start + last.length };
    const target = this.expressions.name(alias ?? first);
    return [
      { type: "Alias", ...range, name: dotted(parts), asname: alias?.d.value ?? null, target },
    ];
  }
}

function dotted(parts: readonly Py.NameNode[]): string {
  return parts.map((part) => part.d.value).join(".");
}
