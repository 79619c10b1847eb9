import type { Statement } from "../../../compiler/lowering/model.js";
import { NULL } from "../../../compiler/terms/build.js";
import type { Comment } from "../../../compiler/terms/notes.js";
import { moduleOf, textOf } from "../names/project.js";
import { likelyExternalName } from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import { liftAssignment, liftAugmented, liftChange, liftDeletion } from "./assignments.js";
import { liftAssert, liftRaise, liftTry, liftWith } from "./errors.js";
import { liftFunction } from "./functions.js";
import { liftGeneratorReturn, liftYield } from "./generators.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  refusalAt,
  statementAt,
} from "./lifter.js";
import { liftFor, liftWhile } from "./loops.js";
import { liftMatch } from "./match.js";
import { liftPartChange } from "./parts.js";

const LOGGING =
  /^(self\.)?_*(log|logger|logging)\.(debug|info|warn|warning|error|exception|critical)$/i;

export function liftBlock(statements: readonly Ast.Statement[], lifter: Lifter): Statement[] {
  const changes = statements.map((node, i) => liftPartChange(node, statements[i - 1], lifter));
  return statements.flatMap((node, i) => {
    if (changes[i + 1]?.takesBefore) return [];
    const [first, ...rest] = changes[i]?.statements ?? liftStatement(node, lifter);
    return first ? [{ ...first, comments: commentsOf(node) }, ...rest] : [];
  });
}

function liftStatement(node: Ast.Statement, lifter: Lifter): Statement[] {
  switch (node.type) {
    case "Expr":
      return liftExpressionStatement(node, lifter);
    case "Assign":
      return liftAssignment(node, node.targets, node.value, lifter);
    case "AnnAssign":
      return node.value ? liftAssignment(node, [node.target], node.value, lifter) : [];
    case "AugAssign":
      return liftAugmented(node, lifter);
    case "Return": {
      const ending = liftGeneratorReturn(node);
      if (ending) return [ending];
      const value = node.value ? lifter.expression(node.value) : constantAt(node, NULL);
      return [statementAt(node, { kind: "return", value })];
    }
    case "If": {
      const test = lifter.expression(node.test);
      return [
        statementAt(node, {
          kind: "if",
          test,
          then: liftBlock(node.body, lifter),
          otherwise: liftBlock(node.orelse, lifter),
        }),
      ];
    }
    case "For":
      return [liftFor(node, lifter)];
    case "While":
      return [liftWhile(node, lifter)];
    case "Break":
    case "Continue":
      return [statementAt(node, { kind: node.type === "Break" ? "break" : "continue" })];
    case "Match":
      return liftMatch(node, lifter);
    case "Raise":
      return [liftRaise(node, lifter)];
    case "Assert":
      return [liftAssert(node, lifter)];
    case "Try":
      return liftTry(node, lifter);
    case "With":
      return [liftWith(node, lifter)];
    case "Delete":
      return node.targets.map((target) => liftDeletion(target, lifter));
    case "FunctionDef":
      return [liftDefinition(node, lifter)];
    case "Pass":
    case "Global":
    case "Nonlocal":
    case "Import":
    case "ImportFrom":
      return [];
    default:
      return [
        refusalAt(node, `\`${/^\S+/.exec(textOf(node))?.[0] ?? node.type}\` has no translation`),
      ];
  }
}

function liftExpressionStatement(node: Ast.Expr, lifter: Lifter): Statement[] {
  const { value } = node;
  if (value.type === "Constant" || value.type === "Ellipsis") return [];
  if (value.type === "Yield" || value.type === "YieldFrom") return [liftYield(value, lifter)];
  const isOutput =
    value.type === "Call" &&
    (likelyExternalName(value.func) === "builtins.print" || LOGGING.test(textOf(value.func)));
  if (!isOutput)
    return [
      liftChange(value, lifter) ??
        statementAt(node, { kind: "evaluate", value: lifter.expression(value) }),
    ];
  const dropped = expressionAt(node, {
    kind: "outer",
    evaluate(run) {
      run.assume(`that nothing needs the output of \`${textOf(value.func)}\`, which the fix drops`);
      return NULL;
    },
  });
  return [statementAt(node, { kind: "evaluate", value: dropped })];
}

function liftDefinition(node: Ast.FunctionDef, lifter: Lifter): Statement {
  const local = lifter.localOf(node.name);
  if (!local) return refusalAt(node.name, `it assigns the outer variable \`${node.name.id}\``);
  const decorated = node.decorators.reduceRight(
    (value, decorator) =>
      expressionAt(decorator, {
        kind: "call",
        callee: lifter.expression(decorator.value),
        args: [{ value }],
      }),
    expressionAt(node, { kind: "function", definition: liftFunction(node, lifter) }),
  );
  return assignmentAt(node, local, decorated);
}

/** The comments on the lines just above a statement, and at the end of its own first lines. */
function commentsOf(node: Ast.Statement): Comment[] {
  const { comments, text } = moduleOf(node);
  const headEnd = node.type === "If" ? node.test.end : node.end;
  const lineEnd = text.indexOf("\n", headEnd);
  const end = lineEnd < 0 ? text.length : lineEnd;
  const last = comments.findLastIndex((comment) => comment.start < end);
  const own: Comment[] = [];
  let boundary = node.start;
  for (let i = last; i >= 0; i--) {
    const comment = comments[i];
    if (!comment) break;
    if (comment.start < node.start) {
      const lineStart = text.lastIndexOf("\n", comment.start) + 1;
      if ((text.slice(lineStart, comment.start) + text.slice(comment.end, boundary)).trim()) break;
      boundary = comment.start;
    }
    own.unshift(comment);
  }
  return own;
}
