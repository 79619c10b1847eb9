/** Whether an array, a map or an object that a UDF reads stays as its declaration made it. */

import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import {
  asMethodCall,
  boundNames,
  enclosingFunction,
  isWritten,
  type MethodCall,
  methodCalledOn,
  wrapped,
} from "../syntax.js";
import { CHANGING_METHODS } from "./mutation.js";

export interface Threat {
  readonly node: TS.Node;
  /** False where the object only gets into hands that can't be followed. */
  readonly isCertain: boolean;
}

/** A value that holds the object or parts of it. Its outer `copied` levels are new, and free to change. */
interface Holder {
  readonly depth: number;
  readonly copied: number;
}

const MOST_VISITS = 8;
const GIVES_AN_ITEM = /^(at|find|findLast|get)$/;
const GIVES_NO_OBJECT =
  /^(every|find(Last)?Index|forEach|has|hasOwnProperty|includes|(i|lastI)ndexOf|join|keys|some|(get|to)\w*(Time|String)|getUTC\w+)$/;
const READ_ONLY_GLOBALS =
  /^(JSON\.stringify|console\.\w+|Math\.\w+|Object\.(keys|hasOwn)|Array\.isArray|String)$/;
const COPYING_GLOBALS = /^(Object\.(values|entries|fromEntries)|Array\.from|Set|Map)$/;

/** `depth` is how deep containers nest in the value: 1 for a list of strings. */
export function threatTo(name: TS.Identifier, depth: number, names: Names): Threat | null {
  const threats = new Tracker(names).variable(name, { depth, copied: 0 });
  return threats.find((threat) => threat.isCertain) ?? threats[0] ?? null;
}

function inner({ depth, copied }: Holder): Holder {
  return { depth: depth - 1, copied: Math.max(0, copied - 1) };
}

function copy({ depth, copied }: Holder): Holder {
  return { depth, copied: Math.max(1, copied) };
}

function around({ depth, copied }: Holder): Holder {
  return { depth: depth + 1, copied: copied + 1 };
}

function unknown(node: TS.Node): Threat[] {
  return [{ node, isCertain: false }];
}

class Tracker {
  private readonly seen = new Map<TS.Node, Set<string>>();

  constructor(private readonly names: Names) {}

  variable(name: TS.BindingName, holder: Holder): Threat[] {
    if (!ts.isIdentifier(name)) {
      const hasRest = name.elements.some(
        (each) => ts.isBindingElement(each) && each.dotDotDotToken,
      );
      return boundNames(name).flatMap((part) =>
        this.variable(part, hasRest ? copy(holder) : inner(holder)),
      );
    }
    return this.once(name, holder, () => {
      const hidden = this.names.hiddenUseOf(name);
      if (hidden) return unknown(hidden);
      return this.names
        .referencesTo(name)
        .flatMap((use) => (isWritten(use) ? [] : this.value(use, holder)));
    });
  }

  private once(node: TS.Node, holder: Holder, follow: () => Threat[]): Threat[] {
    const key = `${holder.depth} ${holder.copied}`;
    const seen = this.seen.get(node) ?? new Set();
    if (holder.depth <= holder.copied || seen.has(key)) return [];
    this.seen.set(node, seen.add(key));
    return seen.size > MOST_VISITS ? unknown(node) : follow();
  }

  private value(expression: TS.Node, holder: Holder): Threat[] {
    if (holder.depth <= holder.copied) return [];
    const node = wrapped(expression);
    const { parent } = node;
    const method = methodCalledOn(node);
    if (method) return this.method(method, holder);
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      if (parent.expression !== node) return [];
      if (isWritten(parent)) return holder.copied > 0 ? [] : [{ node: parent, isCertain: true }];
      const isSize = ts.isPropertyAccessExpression(parent) && parent.name.text === "length";
      return isSize ? [] : this.value(parent, inner(holder));
    }
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent))
      return this.variable(parent.name, holder);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      // The items of a Map are new pairs around its values.
      const items = [inner(holder), copy(holder)];
      const [item] = parent.initializer.declarations;
      return item ? items.flatMap((each) => this.variable(item.name, each)) : [];
    }
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) {
      const isArgument = ts.isCallOrNewExpression(parent.parent);
      return isArgument
        ? this.value(parent, inner(holder))
        : this.value(parent.parent, copy(holder));
    }
    if (ts.isArrayLiteralExpression(parent)) return this.value(parent, around(holder));
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.value(parent.parent, around(holder));
    if (ts.isConditionalExpression(parent))
      return parent.condition === node ? [] : this.value(parent, holder);
    if (ts.isBinaryExpression(parent)) return this.operand(parent, holder);
    if (ts.isCallOrNewExpression(parent)) return this.argument(parent, node, holder);
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      return this.result(node, holder);
    const isDropped =
      ts.isIfStatement(parent) ||
      ts.isForInStatement(parent) ||
      ts.isExpressionStatement(parent) ||
      ts.isPrefixUnaryExpression(parent) ||
      ts.isTypeOfExpression(parent) ||
      ts.isTemplateSpan(parent);
    return isDropped ? [] : unknown(node);
  }

  private operand(node: TS.BinaryExpression, holder: Holder): Threat[] {
    const operator = node.operatorToken.getText();
    if (/^(\?\?|\|\||&&|,)$/.test(operator)) return this.value(node, holder);
    if (!/^(\?\?|\|\||&&)?=$/.test(operator)) return [];
    const target = this.names.declarationOf(node.left);
    if (!target || !ts.isVariableDeclaration(target)) return unknown(node);
    return [...this.variable(target.name, holder), ...this.value(node, holder)];
  }

  private method({ call, name }: MethodCall, holder: Holder): Threat[] {
    const changes = CHANGING_METHODS.has(name) || /^set[A-Z]/.test(name);
    if (changes && holder.copied === 0) return [{ node: call, isCertain: true }];
    const callbacks = call.arguments.flatMap((arg) => this.names.functionOf(arg) ?? []);
    const parameters = callbacks.flatMap((callback) => callback.parameters.slice(0, 2));
    const inCallbacks = parameters.flatMap((parameter) =>
      this.variable(parameter.name, inner(holder)),
    );
    // What a callback returns is followed from its `return`.
    if (GIVES_NO_OBJECT.test(name) || name === "map") return inCallbacks;
    const whole = name === "entries" ? around(copy(holder)) : copy(holder);
    return [...inCallbacks, ...this.value(call, GIVES_AN_ITEM.test(name) ? inner(holder) : whole)];
  }

  private argument(
    call: TS.CallExpression | TS.NewExpression,
    node: TS.Node,
    holder: Holder,
  ): Threat[] {
    const { names } = this;
    const engineName = names.engineNameOf(call.expression);
    if (engineName !== null)
      return engineName === "broadcast" ? this.value(call, around(holder)) : [];
    const method = asMethodCall(call);
    if (names.externalOf(method?.receiver ?? call.expression)?.module === "") {
      const callee = call.expression.getText();
      if (READ_ONLY_GLOBALS.test(callee)) return [];
      if (callee === "Object.freeze") return this.value(call, holder);
      if (COPYING_GLOBALS.test(callee))
        return this.value(call, callee === "Object.entries" ? around(copy(holder)) : copy(holder));
      if (callee === "Object.assign")
        return call.arguments?.[0] === node
          ? [{ node: call, isCertain: true }]
          : this.value(call, copy(holder));
    }
    if (method && (GIVES_NO_OBJECT.test(method.name) || method.name === "isin")) return [];
    if (method?.name === "concat") return this.value(call, copy(holder));
    const position = call.arguments?.findIndex((arg) => arg === node) ?? -1;
    const parameter = names.functionOf(call.expression)?.parameters[position];
    if (!parameter) return unknown(node);
    return this.variable(parameter.name, parameter.dotDotDotToken ? around(holder) : holder);
  }

  private result(node: TS.Node, holder: Holder): Threat[] {
    const owner = enclosingFunction(node);
    if (!owner) return unknown(node);
    const receivers = (callee: TS.Node): Threat[] => {
      const { parent } = wrapped(callee);
      if (ts.isVariableDeclaration(parent))
        return this.names.referencesTo(parent.name).flatMap(receivers);
      if (!ts.isCallExpression(parent)) return unknown(node);
      if (parent.expression === wrapped(callee)) return this.value(parent, holder);
      if (this.names.engineNameOf(parent.expression) === "udf") return [];
      const name = asMethodCall(parent)?.name ?? "";
      if (GIVES_NO_OBJECT.test(name) || name === "filter" || name === "find") return [];
      if (name === "map") return this.value(parent, around(holder));
      return name === "reduce" ? this.value(parent, holder) : unknown(node);
    };
    const name = ts.isFunctionDeclaration(owner) ? owner.name : undefined;
    return this.once(owner, holder, () =>
      name ? this.names.referencesTo(name).flatMap(receivers) : receivers(owner),
    );
  }
}
