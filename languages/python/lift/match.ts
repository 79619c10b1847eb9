/** `match`, as a chain of tests. */

import type { Expression, Statement } from "../../../compiler/lowering/model.js";
import { bool, integer, NULL, TRUE } from "../../../compiler/terms/build.js";
import { external } from "../library/members.js";
import type * as Ast from "../syntax/ast.js";
import { builtinCallAt } from "./calls.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  operationAt,
  statementAt,
  unsupportedAt,
} from "./lifter.js";

export function liftMatch(node: Ast.Match, lifter: Lifter): Statement[] {
  const subject = lifter.temporary();
  const start = assignmentAt(node, subject, lifter.expression(node.subject));
  const cases = node.cases.reduceRight<Statement[]>((otherwise, each) => {
    const matches = liftPattern(each.pattern, localAt(node.subject, subject), lifter);
    const test = allOf(each, [matches, ...(each.guard ? [lifter.expression(each.guard)] : [])]);
    return [statementAt(each, { kind: "if", test, then: lifter.block(each.body), otherwise })];
  }, []);
  return [start, ...cases];
}

function allOf(node: Ast.Node, tests: readonly Expression[]): Expression {
  return tests.reduceRight((right, left) => expressionAt(node, { kind: "and", left, right }));
}

/** A test that also binds the pattern's names. */
function liftPattern(node: Ast.Pattern, subject: Expression, lifter: Lifter): Expression {
  switch (node.type) {
    case "MatchValue":
      return operationAt(node, "==", subject, lifter.expression(node.value));
    case "MatchSingleton":
      return operationAt(
        node,
        "is",
        subject,
        constantAt(node, node.value === null ? NULL : bool(node.value)),
      );
    case "MatchOr":
      return node.patterns
        .map((each) => liftPattern(each, subject, lifter))
        .reduceRight((right, left) => expressionAt(node, { kind: "or", left, right }));
    case "MatchStar":
    case "MatchAs": {
      const local = node.name && lifter.localOf(node.name);
      const body = local ? [assignmentAt(node, local, subject)] : [];
      const bind = expressionAt(node, { kind: "block", body, result: constantAt(node, TRUE) });
      return node.type === "MatchAs" && node.pattern
        ? allOf(node, [liftPattern(node.pattern, subject, lifter), bind])
        : bind;
    }
    case "MatchSequence":
      return liftSequence(node, subject, lifter);
    case "MatchClass": {
      const [inner, other] = node.patterns;
      if (other || node.kwdPatterns.length > 0)
        return unsupportedAt(node, "this class pattern has no translation");
      const isInstance = builtinCallAt(node, "isinstance", subject, lifter.expression(node.cls));
      return inner ? allOf(node, [isInstance, liftPattern(inner, subject, lifter)]) : isInstance;
    }
    case "MatchMapping":
      return unsupportedAt(node, "a mapping pattern has no translation");
  }
}

function liftSequence(node: Ast.MatchSequence, subject: Expression, lifter: Lifter): Expression {
  const count = node.patterns.length;
  const star = node.patterns.findIndex((each) => each.type === "MatchStar");
  const number = (value: number): Expression => constantAt(node, integer(value));
  const none = constantAt(node, NULL);
  const classes = constantAt(node, {
    kind: "sequence",
    flavor: "tuple",
    items: [external("builtins.list"), external("builtins.tuple")],
  });
  const size = builtinCallAt(node, "len", subject);
  const parts = node.patterns.map((each, i) => {
    if (i !== star)
      return liftPattern(
        each,
        operationAt(each, "[]", subject, number(star >= 0 && i > star ? i - count : i)),
        lifter,
      );
    const rest = operationAt(
      each,
      "[:]",
      subject,
      number(i),
      i === count - 1 ? none : number(i + 1 - count),
      none,
    );
    return liftPattern(each, builtinCallAt(each, "list", rest), lifter);
  });
  const hasSize =
    star < 0
      ? operationAt(node, "==", size, number(count))
      : operationAt(node, ">=", size, number(count - 1));
  return allOf(node, [builtinCallAt(node, "isinstance", subject, classes), hasSize, ...parts]);
}
