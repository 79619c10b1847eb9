/** Follows a value back: through variables, parameters, choices and the project's functions. */

import { reachable } from "../../../job/nodes.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, contains, descendants, enclosingFunction } from "../syntax.js";
import { type FunctionNode, isFunctionNode, isWritten, unwrap } from "../syntax.js";
import { callsOfFunction, destinationsOf } from "../udfs/flow.js";

/** An expression that makes the value, or a parameter that only callers outside the project fill. */
export type Source = TS.Expression | TS.ParameterDeclaration;

export function sourcesOf(node: TS.Expression, names: Names): Source[] {
  const earlier = new Map<Source, readonly Source[] | null>();
  const next = (source: Source): readonly Source[] => {
    const found = ts.isParameter(source) ? givenTo(source, names) : stepBack(source, names);
    earlier.set(source, found);
    return (found ?? []).map((each) => (ts.isParameter(each) ? each : unwrap(each)));
  };
  return reachable<Source>([unwrap(node)], next).filter((source) => !earlier.get(source));
}

/** Null where the expression is where the value is made, for all that can be seen. */
function stepBack(node: TS.Expression, names: Names): readonly Source[] | null {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isCallExpression(node)) {
    const method = asMethodCall(node);
    const callee = method?.name === "transform" ? node.arguments[0] : node.expression;
    const fn = callee && names.functionOf(callee);
    return fn ? resultsOf(fn) : null;
  }
  const declaration = names.declarationOf(node);
  if (!declaration) return null;
  const fixed = names.fixedInitializerOf(declaration);
  if (fixed) return [fixed];
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isParameter(declaration);
  return isVariable && ts.isIdentifier(declaration.name)
    ? storesBefore(node, declaration, names)
    : null;
}

function resultsOf(fn: FunctionNode): TS.Expression[] | null {
  if (!fn.body || fn.asteriskToken) return null;
  if (!ts.isBlock(fn.body)) return [fn.body];
  const returns = descendants(fn.body, (node) => !ts.isFunctionLike(node)).filter(
    ts.isReturnStatement,
  );
  const results = returns.flatMap(({ expression }) => expression ?? []);
  return results.length > 0 ? results : null;
}

/** The values that a variable may have been given last, where `use` reads it. */
function storesBefore(
  use: TS.Node,
  declaration: TS.VariableDeclaration | TS.ParameterDeclaration,
  names: Names,
): Source[] | null {
  const writes = names.referencesTo(declaration.name).filter(isWritten);
  const assignments = writes.map(({ parent }) =>
    ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
      ? parent
      : null,
  );
  const first = ts.isParameter(declaration) ? declaration : declaration.initializer;
  const isLoopVariable = !first && !ts.isVariableStatement(declaration.parent.parent);
  if (isLoopVariable || !assignments.every((each) => each !== null)) return null;

  const home = enclosingFunction(use);
  const isLocal = [declaration, ...assignments].every((each) => enclosingFunction(each) === home);
  const isSure = ({ parent }: TS.Node): boolean =>
    ts.isExpressionStatement(parent) &&
    parent.end <= use.pos &&
    (ts.isBlock(parent.parent) || ts.isSourceFile(parent.parent)) &&
    contains(parent.parent, use);
  const last = isLocal
    ? assignments
        .filter(isSure)
        .toSorted((a, b) => a.pos - b.pos)
        .at(-1)
    : undefined;
  const comesAround = (assignment: TS.Node): boolean =>
    ts.findAncestor(
      assignment,
      (loop) =>
        ts.isIterationStatement(loop, false) &&
        contains(loop, use) &&
        !contains(loop, last ?? declaration),
    ) !== undefined;
  const reaching = assignments.filter(
    (each) =>
      !isLocal || comesAround(each) || (each.end <= use.pos && each.pos >= (last?.pos ?? 0)),
  );
  return [...(first && !last ? [first] : []), ...reaching.map(({ right }) => right)];
}

/** Null where no call is seen, or some may not be. */
function givenTo(parameter: TS.ParameterDeclaration, names: Names): TS.Expression[] | null {
  const fn = parameter.parent;
  const position = fn.parameters.indexOf(parameter);
  if (parameter.dotDotDotToken || !isFunctionNode(fn)) return null;
  const transformed = position === 0 ? framesTransformedBy(fn, names) : [];
  if (transformed.length > 0) return transformed;
  const given = callsOfFunction(fn, names)?.map((call) =>
    call.arguments.some(ts.isSpreadElement)
      ? undefined
      : (call.arguments[position] ?? parameter.initializer),
  );
  return given?.length && given.every((each) => each !== undefined) ? given : null;
}

/** The DataFrames of `frame.transform(step)`, if the step is used in no other way. */
function framesTransformedBy(step: TS.Node, names: Names): TS.Expression[] {
  const holders =
    ts.isFunctionDeclaration(step) && step.name ? names.referencesTo(step.name) : [step];
  const methods = holders
    .flatMap((each) => destinationsOf(each, names))
    .map((each) => asMethodCall(each.parent));
  const frames = methods.flatMap((each) => (each?.name === "transform" ? each.receiver : []));
  return frames.length === methods.length ? frames : [];
}

/** Whether nothing in the project uses the function, so that its callers are outside. */
export function isFilledOutside({ parent }: TS.ParameterDeclaration, names: Names): boolean {
  return callsOfFunction(parent, names)?.length === 0;
}
