import type { Expression, Statement } from "../../../compiler/lowering/model.js";
import type { Comment } from "../../../compiler/terms/notes.js";
import { opaque } from "../library/values.js";
import { type TS, ts } from "../morph.js";
import { boundNames, contains, enclosingFunction, quote, unwrap } from "../syntax.js";
import { bindPattern, liftDeclarations } from "./assignments.js";
import { liftExpression, liftNestedFunction } from "./expressions.js";
import { Forms } from "./forms.js";
import { liftForEach, liftLoop } from "./loops.js";
import { asForEachLoop, isLoopCallback } from "./loop-shapes.js";
import type { Scope } from "./scope.js";

export function liftStatements(nodes: readonly TS.Statement[], scope: Scope): Statement[] {
  const hoisted = nodes.filter(ts.isFunctionDeclaration);
  const others = nodes.filter((node) => !ts.isFunctionDeclaration(node));
  return [...hoisted, ...others].flatMap((node) => liftStatement(node, scope));
}

export function liftStatement(node: TS.Statement, scope: Scope): Statement[] {
  const [first, ...others] = liftBare(node, scope);
  if (!first) return [];
  return [{ ...first, comments: [...commentsAround(node), ...(first.comments ?? [])] }, ...others];
}

function commentsAround(node: TS.Node): Comment[] {
  const { text } = node.getSourceFile();
  const ranges = [
    ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
    ...(ts.getTrailingCommentRanges(text, node.end) ?? []),
  ];
  return ranges.map(({ pos, end }) => ({ text: text.slice(pos, end), start: pos }));
}

function liftBare(node: TS.Statement, scope: Scope): Statement[] {
  const forms = new Forms(node);
  if (ts.isBlock(node)) return liftStatements(node.statements, scope);
  if (ts.isVariableStatement(node)) return liftDeclarations(node.declarationList, scope);
  if (ts.isExpressionStatement(node)) {
    const loop = asForEachLoop(node);
    return loop
      ? liftForEach(loop, scope)
      : [forms.evaluate(liftExpression(node.expression, scope))];
  }
  if (ts.isReturnStatement(node)) return liftReturn(node, scope);
  if (ts.isIfStatement(node)) {
    const otherwise = node.elseStatement ? liftStatement(node.elseStatement, scope) : [];
    const then = liftStatement(node.thenStatement, scope);
    return [forms.if(liftExpression(node.expression, scope), then, otherwise)];
  }
  if (ts.isBreakOrContinueStatement(node) && !node.label) {
    return [forms.statement({ kind: ts.isBreakStatement(node) ? "break" : "continue" })];
  }
  if (ts.isFunctionDeclaration(node)) {
    if (!node.name || !node.body) return [];
    return [forms.assign(scope.declare(node.name), liftNestedFunction(node, scope))];
  }
  if (ts.isSwitchStatement(node)) return liftSwitch(node, scope);
  if (ts.isThrowStatement(node)) return [liftThrow(node, scope)];
  if (ts.isTryStatement(node)) return [liftTry(node, scope)];
  if (ts.isIterationStatement(node, false)) return liftLoop(node, scope);
  const doesNothing =
    ts.isEmptyStatement(node) || ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node);
  return doesNothing ? [] : [forms.refuse(`${quote(node)} has no built-in equivalent`)];
}

function liftReturn(node: TS.ReturnStatement, scope: Scope): Statement[] {
  const forms = new Forms(node);
  const value = node.expression ? liftExpression(node.expression, scope) : forms.undefined();
  const owner = enclosingFunction(node);
  if (!owner || !isLoopCallback(owner)) return [forms.statement({ kind: "return", value })];
  const loop = ts.findAncestor(node, (each) => ts.isIterationStatement(each, false));
  if (loop && contains(owner, loop))
    return [forms.refuse("it returns from a loop inside `forEach`")];
  return [forms.evaluate(value), forms.statement({ kind: "continue" })];
}

/** A chain of `if`, in which each case runs on through those that it falls into. */
function liftSwitch(node: TS.SwitchStatement, scope: Scope): Statement[] {
  const forms = new Forms(node);
  const subject = scope.temporary();
  const { clauses } = node.caseBlock;
  const bodyFrom = (start: number): Statement[] => {
    const following = start < 0 ? [] : clauses.slice(start);
    const last = following.findIndex((clause) => leaves(clause.statements.at(-1)));
    const taken = last < 0 ? following : following.slice(0, last + 1);
    return liftStatements(
      taken.flatMap((clause) => clause.statements),
      scope,
    );
  };
  const matches = (clause: TS.CaseClause): Expression =>
    new Forms(clause).operate(
      "===",
      forms.local(subject),
      liftExpression(clause.expression, scope),
    );

  let chain = bodyFrom(clauses.findIndex(ts.isDefaultClause));
  for (let position = clauses.length - 1; position >= 0; position--) {
    const clause = clauses[position];
    if (!clause || !ts.isCaseClause(clause)) continue;
    const then = bodyFrom(position);
    const comments = commentsAround(clause);
    let test = matches(clause);
    for (
      let before = clauses[position - 1];
      isEmptyCase(before);
      before = clauses[--position - 1]
    ) {
      test = forms.expression({ kind: "or", left: matches(before), right: test });
      comments.push(...commentsAround(before));
    }
    chain = [{ ...forms.if(test, then, chain), comments }];
  }
  return [
    forms.assign(subject, liftExpression(node.expression, scope)),
    forms.statement({ kind: "breakable", body: chain }),
  ];
}

function isEmptyCase(clause: TS.CaseOrDefaultClause | undefined): clause is TS.CaseClause {
  return clause !== undefined && ts.isCaseClause(clause) && clause.statements.length === 0;
}

function leaves(node: TS.Statement | undefined): boolean {
  if (!node) return false;
  if (ts.isBlock(node)) return leaves(node.statements.at(-1));
  return (
    ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node)
  );
}

function liftThrow(node: TS.ThrowStatement, scope: Scope): Statement {
  const forms = new Forms(node);
  const thrown = unwrap(node.expression);
  const declaration = scope.names.declarationOf(thrown);
  if (declaration && declaration.parent === ts.findAncestor(node, ts.isCatchClause)) {
    return forms.statement({ kind: "rethrow" });
  }
  const isMade = ts.isNewExpression(thrown) || ts.isCallExpression(thrown);
  const error = isMade ? errorClassOf(thrown.expression, scope) : null;
  const message = isMade && error !== null ? thrown.arguments?.[0] : thrown;
  return forms.statement({
    kind: "throw",
    error: error ?? "Error",
    message: message ? liftExpression(message, scope) : null,
  });
}

function errorClassOf(node: TS.Expression, scope: Scope): string | null {
  const external = scope.names.externalOf(node);
  if (external)
    return external.module === "" && external.name?.endsWith("Error") ? external.name : null;
  const declaration = scope.names.declarationOf(node);
  return declaration && ts.isClassDeclaration(declaration)
    ? (declaration.name?.text ?? null)
    : null;
}

function liftTry(node: TS.TryStatement, scope: Scope): Statement {
  const forms = new Forms(node);
  const { catchClause, finallyBlock } = node;
  if (!catchClause || finallyBlock) return forms.refuse("it has a `finally` block");
  const caught = catchClause.variableDeclaration?.name;
  const bindings =
    caught && boundNames(caught).length > 0
      ? bindPattern(caught, forms.constant(opaque("the caught error")), scope)
      : [];
  const body = [...bindings, ...liftStatement(catchClause.block, scope)];
  return forms.statement({
    kind: "try",
    body: liftStatement(node.tryBlock, scope),
    handlers: [{ catches: () => true, body }],
    otherwise: [],
  });
}
