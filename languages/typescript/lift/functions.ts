/** Lifts a function: its variables, its parameters and its body. */

import type { FunctionForm, Parameter, Statement } from "../../../compiler/lowering/model.js";
import { type TS, ts } from "../morph.js";
import { boundNames, descendants, type FunctionNode, placeOf, wrapped } from "../syntax.js";
import { bindPattern, withDefault } from "./assignments.js";
import { liftExpression } from "./expressions.js";
import { Forms } from "./forms.js";
import { isLoopCallback } from "./loop-shapes.js";
import { Scope, type Surroundings } from "./scope.js";
import { liftStatements } from "./statements.js";

/** What the function's `name` property holds. */
export function nameOfFunction(node: FunctionNode): string {
  if (node.name) return node.name.text;
  const { parent } = wrapped(node);
  const isNamed = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name);
  if (isNamed) return parent.name.text;
  return ts.isFunctionDeclaration(node) || ts.isExportAssignment(parent) ? "default" : "";
}

/** A `this` parameter is only an annotation. */
export function parametersOf(node: FunctionNode): TS.ParameterDeclaration[] {
  return node.parameters.filter((each) => each.name.getText() !== "this");
}

export function liftFunction(
  node: FunctionNode,
  surroundings: Surroundings,
  parent: Scope | null,
  keepsComments: boolean,
): FunctionForm {
  const scope = new Scope(surroundings, parent);
  const forms = new Forms(node);
  const body = declareVariables(node, scope);

  const parameters = parametersOf(node).map((parameter): Parameter => {
    const { name, initializer } = parameter;
    const local = ts.isIdentifier(name) ? scope.declare(name) : scope.temporary();
    // A default is evaluated at each call, and may read the parameters before it.
    if (initializer || !ts.isIdentifier(name)) {
      body.push(
        ...bindPattern(
          name,
          withDefault(new Forms(parameter).local(local), initializer, scope),
          scope,
        ),
      );
    }
    return { local, mode: parameter.dotDotDotToken ? "rest" : "positional", fallback: null };
  });

  if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) {
    body.push(forms.refuse("it runs an async function"));
  } else if (node.asteriskToken || !node.body) {
    body.push(forms.refuse("it runs a generator"));
  } else if (ts.isBlock(node.body)) {
    body.push(...liftStatements(node.body.statements, scope));
  } else {
    body.push(forms.statement({ kind: "return", value: liftExpression(node.body, scope) }));
  }
  const name = nameOfFunction(node) || "function";
  return { name, parameters, locals: scope.locals, body, place: placeOf(node), keepsComments };
}

/** Declares every variable ahead, since a nested function may name one that comes after it. */
function declareVariables(node: FunctionNode, scope: Scope): Statement[] {
  const hoisted: Statement[] = [];
  for (const each of descendants(
    node,
    (part) => !ts.isFunctionLike(part) || isLoopCallback(part),
  )) {
    if (each !== node && ts.isFunctionDeclaration(each) && each.name) scope.declare(each.name);
    if (!ts.isVariableDeclaration(each) && !ts.isParameter(each)) continue;
    const isVar =
      ts.isVariableDeclarationList(each.parent) && !(each.parent.flags & ts.NodeFlags.BlockScoped);
    for (const name of boundNames(each.name)) {
      const forms = new Forms(name);
      if (isVar && !scope.own(name))
        hoisted.push(forms.assign(scope.declare(name), forms.undefined()));
      else scope.declare(name);
    }
  }
  return hoisted;
}
