import type { Expression, Statement } from "../../../compiler/lowering/model.js";
import { TRUE } from "../../../compiler/terms/build.js";
import { type TS, ts } from "../morph.js";
import { contains, descendants, isStep, isWritten, unwrap } from "../syntax.js";
import { assignTo, bindPattern, liftDeclarations } from "./assignments.js";
import { liftExpression } from "./expressions.js";
import { Forms } from "./forms.js";
import type { ForEachLoop } from "./loop-shapes.js";
import { isChangedWithin } from "./mutation.js";
import type { Scope } from "./scope.js";

export function liftForEach({ items, callback }: ForEachLoop, scope: Scope): Statement[] {
  const forms = new Forms(callback);
  const pair = scope.temporary(callback.parameters[0]?.name.getText().match(/^\w+$/)?.[0]);
  const bindings = callback.parameters.flatMap(({ name }, i) =>
    bindPattern(name, forms.operate("[]", forms.local(pair), forms.number(i)), scope),
  );
  const body = ts.isBlock(callback.body)
    ? scope.statement(callback.body)
    : [forms.evaluate(liftExpression(callback.body, scope))];
  const iterable = forms.operate("forEach", liftExpression(items, scope));
  const target = { kind: "local", local: pair } as const;
  return [
    forms.statement({ kind: "for", target, iterable, body: [...bindings, ...body], otherwise: [] }),
  ];
}

export function liftLoop(node: TS.IterationStatement, scope: Scope): Statement[] {
  const forms = new Forms(node);
  const body = scope.statement(node.statement);
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const source = liftExpression(node.expression, scope);
    const iterable = ts.isForInStatement(node) ? forms.operate("for in", source) : source;
    return [loopOver(iterable, node.initializer, body, scope)];
  }
  if (ts.isWhileStatement(node)) {
    return [forms.statement({ kind: "while", test: liftExpression(node.expression, scope), body })];
  }
  const counted = ts.isForStatement(node) ? liftCounted(node, body, scope) : null;
  if (counted) return [counted];

  // What follows the body runs at the start of each later round, where `continue` reaches it too.
  const started = scope.temporary();
  const always = forms.constant(TRUE);
  const leaveUnless = (test: TS.Expression | undefined): Statement[] =>
    test ? [forms.if(liftExpression(test, scope), [], [forms.statement({ kind: "break" })])] : [];
  const rounds = (between: Statement[], first: Statement[]): Statement[] => [
    forms.assign(started, forms.undefined()),
    forms.statement({
      kind: "while",
      test: always,
      body: [
        forms.if(forms.local(started), between),
        forms.assign(started, always),
        ...first,
        ...body,
      ],
    }),
  ];
  if (ts.isDoStatement(node)) return rounds(leaveUnless(node.expression), []);
  const { initializer, condition, incrementor } = node as TS.ForStatement;
  const evaluate = (part: TS.Expression | undefined): Statement[] =>
    part ? [forms.evaluate(liftExpression(part, scope))] : [];
  const start =
    initializer && ts.isVariableDeclarationList(initializer)
      ? liftDeclarations(initializer, scope)
      : evaluate(initializer);
  return [...start, ...rounds(evaluate(incrementor), leaveUnless(condition))];
}

function loopOver(
  iterable: Expression,
  target: TS.ForInitializer,
  body: Statement[],
  scope: Scope,
): Statement {
  const forms = new Forms(target);
  const name = ts.isVariableDeclarationList(target) ? target.declarations[0]?.name : undefined;
  const isPlain = name !== undefined && ts.isIdentifier(name);
  const local = isPlain ? scope.declare(name) : scope.temporary("item");
  const bind = (): Statement[] =>
    name
      ? bindPattern(name, forms.local(local), scope)
      : assignTo(target as TS.Expression, forms.local(local), scope);
  return forms.statement({
    kind: "for",
    target: { kind: "local", local },
    iterable,
    body: isPlain ? body : [...bind(), ...body],
    otherwise: [],
  });
}

/** `for (let i = a; i < b; i++)`, where the body changes neither `i` nor `b`, loops over a range. */
function liftCounted(node: TS.ForStatement, body: Statement[], scope: Scope): Statement | null {
  const { initializer, condition, incrementor } = node;
  if (
    !initializer ||
    !ts.isVariableDeclarationList(initializer) ||
    !(initializer.flags & ts.NodeFlags.Let)
  )
    return null;
  const [counter, ...others] = initializer.declarations;
  if (!counter?.initializer || others.length > 0 || !ts.isIdentifier(counter.name)) return null;
  if (!condition || !ts.isBinaryExpression(condition) || !incrementor) return null;
  const uses = scope.names.referencesTo(counter.name);
  const step = stepOf(incrementor, uses);
  const comparison = condition.operatorToken.getText();
  const goesThatWay = step !== null && (step > 0 ? /^<=?$/ : /^>=?$/).test(comparison);
  if (!goesThatWay || !uses.includes(unwrap(condition.left))) return null;

  const isCounterFree = uses.every((use) => !contains(condition.right, use));
  const isCounterKept = uses.every((use) => !isWritten(use) || contains(incrementor, use));
  const isLimitFixed = descendants(condition.right).every(
    (part) =>
      !isWritten(part) &&
      (!ts.isCallExpression(part) || part.expression.getText().startsWith("Math.")) &&
      (!ts.isIdentifier(part) || !isChangedWithin(part, node.statement, scope.names)),
  );
  if (!isCounterFree || !isCounterKept || !isLimitFixed) return null;
  const forms = new Forms(condition);
  const bounds = [counter.initializer, condition.right].map((bound) =>
    liftExpression(bound, scope),
  );
  const range = forms.operate(
    comparison.endsWith("=") ? "through" : "until",
    ...bounds,
    forms.number(step),
  );
  return loopOver(range, initializer, body, scope);
}

function stepOf(node: TS.Expression, counter: readonly TS.Node[]): number | null {
  if (isStep(node)) {
    if (!counter.includes(node.operand)) return null;
    return node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1;
  }
  if (
    !ts.isBinaryExpression(node) ||
    !counter.includes(node.left) ||
    !ts.isNumericLiteral(node.right)
  )
    return null;
  const sign = { "+=": 1, "-=": -1 }[node.operatorToken.getText()];
  const amount = Number(node.right.text);
  return sign && Number.isSafeInteger(amount) && amount > 0 ? sign * amount : null;
}
