/** `raise`, `assert` and `try`. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Expression, Handler, Statement } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, cast, NULL, text } from "../../../compiler/terms/build.js";
import { STRING } from "../../../engine/types.js";
import { likelyOf } from "../names/denotation.js";
import { placeOf, textOf } from "../names/project.js";
import { externalName, resolve } from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import {
  assignmentAt,
  constantAt,
  type Lifter,
  operationAt,
  refusalAt,
  statementAt,
  stepAt,
} from "./lifter.js";

/** Every class that isn't listed derives from Exception directly. */
const PARENTS: Readonly<Record<string, string>> = {
  IndexError: "LookupError",
  KeyError: "LookupError",
  OverflowError: "ArithmeticError",
  ZeroDivisionError: "ArithmeticError",
  FloatingPointError: "ArithmeticError",
  DecimalException: "ArithmeticError",
  DivisionByZero: "ZeroDivisionError",
  InvalidOperation: "DecimalException",
  UnboundLocalError: "NameError",
  UnicodeError: "ValueError",
  UnicodeDecodeError: "UnicodeError",
  UnicodeEncodeError: "UnicodeError",
  JSONDecodeError: "ValueError",
  StatisticsError: "ValueError",
  IllegalMonthError: "ValueError",
  "binascii.Error": "ValueError",
  NotImplementedError: "RuntimeError",
  RecursionError: "RuntimeError",
  FileNotFoundError: "OSError",
  ModuleNotFoundError: "ImportError",
  Exception: "BaseException",
  SystemExit: "BaseException",
  KeyboardInterrupt: "BaseException",
};

const KNOWN_MODULES = /^(builtins|json|decimal|statistics|calendar|re|binascii)\./;

/** A class of the project is named by its own name and its base: `BadCode<ValueError`. */
function errorName(node: Ast.Expression): string | null {
  const denotation = likelyOf(resolve(node));
  if (denotation.kind === "external") {
    if (!KNOWN_MODULES.test(denotation.name)) return null;
    return denotation.name === "binascii.Error"
      ? denotation.name
      : denotation.name.replace(/^.*\./, "");
  }
  const [base, other] = denotation.kind === "class" ? denotation.node.bases : [];
  const baseName = base && !other ? errorName(base) : null;
  return baseName && denotation.kind === "class" ? `${denotation.node.name.id}<${baseName}` : null;
}

function derivesFrom(error: string, ancestor: string): boolean {
  if (error === ancestor) return true;
  if (error === "DivisionByZero" && ancestor === "DecimalException") return true;
  if (error === "BaseException") return false;
  const parent = error.includes("<")
    ? error.slice(error.indexOf("<") + 1)
    : (PARENTS[error] ?? "Exception");
  return derivesFrom(parent, ancestor);
}

export function liftRaise(node: Ast.Raise, lifter: Lifter): Statement {
  const { exc } = node;
  const handler = enclosingHandler(node);
  if (!exc || (exc.type === "Name" && exc.id === handler?.name?.id))
    return statementAt(node, { kind: "rethrow" });
  const error = errorName(exc.type === "Call" ? exc.func : exc);
  if (!error)
    return refusalAt(
      exc,
      `the class of the error \`${textOf(exc).replace(/\(.*/s, "")}\` isn't known`,
    );
  const [detail] = exc.type === "Call" ? exc.args : [];
  return statementAt(node, {
    kind: "throw",
    error,
    message: liftMessage(detail ?? null, error, node, lifter),
  });
}

export function liftAssert(node: Ast.Assert, lifter: Lifter): Statement {
  const message = liftMessage(node.msg, "AssertionError", node, lifter);
  const then = [statementAt(node, { kind: "throw", error: "AssertionError", message })];
  return statementAt(node, {
    kind: "if",
    test: lifter.expression(node.test),
    then: [],
    otherwise: then,
  });
}

/**
 * The job must still fail, but its message needn't be Python's to the letter. So only plain
 * variables are filled in, as Spark prints them, which is the same code for every type.
 */
function liftMessage(
  node: Ast.Expression | null,
  error: string,
  place: Ast.Node,
  lifter: Lifter,
): Expression {
  const part = (each: Ast.Expression | Ast.FormattedValue): Expression => {
    const inner = each.type === "FormattedValue" ? each.value : each;
    if (inner.type === "Constant" && typeof inner.value === "string")
      return lifter.expression(inner);
    if (inner.type === "JoinedStr") return joined(inner.values);
    if (inner.type === "BinOp" && inner.op === "+") return joined([inner.left, inner.right]);
    const source = text(`{${textOf(inner)}}`);
    if (inner.type !== "Name" || !lifter.localOf(inner)) return constantAt(inner, source);
    return stepAt(inner, [lifter.expression(inner)], ([value = NULL]): Value =>
      isTerm(value) ? call("coalesce", cast(value, STRING), text("None")) : source,
    );
  };
  const joined = (parts: readonly (Ast.Expression | Ast.FormattedValue)[]): Expression =>
    parts.map(part).reduce((a, b) => operationAt(place, "+", a, b), constantAt(place, text("")));
  return node ? part(node) : constantAt(place, text(error.replace(/<.*/, "")));
}

export function liftTry(node: Ast.Try, lifter: Lifter): Statement[] {
  const [cleanUp] = node.finalbody.filter((statement) => statement.type !== "Pass");
  if (cleanUp) return [refusalAt(cleanUp, "`finally` has no translation")];
  const handlers = node.handlers.map((handler) => liftHandler(handler, lifter));
  return [
    statementAt(node, {
      kind: "try",
      body: lifter.block(node.body),
      handlers,
      otherwise: lifter.block(node.orelse),
    }),
  ];
}

/** `with suppress(…)` is a `try` whose handler does nothing. */
export function liftWith(node: Ast.With, lifter: Lifter): Statement {
  const [item, other] = node.items;
  const call = item?.contextExpr;
  const isSuppress = call?.type === "Call" && externalName(call.func) === "contextlib.suppress";
  const names = isSuppress && !other && !item?.optionalVars ? call.args.map(errorName) : [null];
  if (!names.every((name) => name !== null)) return refusalAt(node, "`with` has no translation");
  const catches = (error: string): boolean => names.some((name) => derivesFrom(error, name));
  return statementAt(node, {
    kind: "try",
    body: lifter.block(node.body),
    handlers: [{ catches, body: [] }],
    otherwise: [],
  });
}

function liftHandler(node: Ast.ExceptHandler, lifter: Lifter): Handler {
  const { exception } = node;
  const listed = exception?.type === "Tuple" ? exception.elts : exception ? [exception] : [];
  const names = exception ? listed.map(errorName) : ["BaseException"];
  const catches = (error: string): boolean => {
    if (!node.isGroup && names.some((name) => name !== null && derivesFrom(error, name)))
      return true;
    if (!node.isGroup && !names.includes(null)) return false;
    return refuse("it isn't known which errors this `except` catches", placeOf(exception ?? node));
  };
  const local = node.name && lifter.localOf(node.name);
  const caught = constantAt(node, { kind: "native", name: "exception" });
  return {
    catches,
    body: [...(local ? [assignmentAt(node, local, caught)] : []), ...lifter.block(node.body)],
  };
}

function enclosingHandler(node: Ast.Node): Ast.ExceptHandler | null {
  const { parent } = node;
  return !parent || parent.type === "ExceptHandler" ? (parent ?? null) : enclosingHandler(parent);
}
