/** The attributes of classes and their instances. */
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, isWithin } from "../syntax/walk.js";
import { storesInClass } from "./definitions.js";
import {
  likelyOf,
  merge,
  unknown,
  type Class,
  type Denotation,
  type Instance,
} from "./denotation.js";
import type { Ancestor, Hierarchy } from "./hierarchy.js";
import { moduleOf, variableOf } from "./project.js";

const ENUM_BASES = /^enum\.(Int|Str)?Enum$/;

export interface Resolver {
  readonly resolve: (expression: Ast.Expression) => Denotation;
  readonly resolveStore: (store: Ast.Name | Ast.Attribute) => Denotation;
}

export interface Members {
  readonly isDecoratedWith: (node: Ast.FunctionDef, builtin: string) => boolean;
  readonly isBuiltinDecorator: (decorator: Ast.Decorator, builtin: string) => boolean;
  readonly receiverOf: (parameter: Ast.Parameter) => Class | Instance | null;
  readonly receiverStores: (node: Ast.ClassDef, name: string) => Ast.Attribute[];
  readonly memberOfClass: (owner: Class | Instance, name: string) => Denotation;
}

function classesIn(lineage: readonly Ancestor[]): Ast.ClassDef[] {
  return lineage.filter((ancestor) => typeof ancestor !== "string");
}

/** The class whose body defines a function. */
export function classOfMethod(fn: Ast.FunctionNode): Ast.ClassDef | null {
  if (fn.type === "Lambda") return null;
  const { node } = variableOf(fn.name).scope;
  return node.type === "ClassDef" ? node : null;
}

export function membersUnder(
  { resolve, resolveStore }: Resolver,
  { lineageOf, possibleClasses }: Hierarchy,
): Members {
  function isDecoratedWith(node: Ast.FunctionDef, builtin: string): boolean {
    return node.decorators.some((decorator) => isBuiltinDecorator(decorator, builtin));
  }

  function isBuiltinDecorator({ value }: Ast.Decorator, builtin: string): boolean {
    if (value.type !== "Name" || value.id !== builtin) return false;
    return likelyOf(resolve(value)).kind === "external";
  }

  /** What a method's first parameter holds. Null for any other parameter. */
  function receiverOf(parameter: Ast.Parameter): Class | Instance | null {
    const fn = parameter.parent;
    if (fn?.type !== "FunctionDef" || fn.parameters[0] !== parameter) return null;
    const node = classOfMethod(fn);
    if (!node || !parameter.kind.startsWith("positional")) return null;
    if (isDecoratedWith(fn, "classmethod")) return { kind: "class", node, isExact: false };
    if (isDecoratedWith(fn, "staticmethod")) return null;
    // A def in a class body is also used as a plain function: `udf(Cleaner.strip)`.
    return /^_*(self|this|s|me|obj)$/.test(parameter.name.id)
      ? { kind: "instance", node, creation: null }
      : null;
  }

  /** Whether `x.attr` inside a class is on the `self` or `cls` of one of its methods. */
  function isOnReceiver({ value }: Ast.Attribute): boolean {
    if (value.type !== "Name") return false;
    return variableOf(value).stores.some(
      ({ parent }) => parent?.type === "Parameter" && receiverOf(parent),
    );
  }

  /** Every `self.name = …` in the methods of a class and its ancestors. */
  function receiverStores(node: Ast.ClassDef, name: string): Ast.Attribute[] {
    return classesIn(lineageOf(node)).flatMap((ancestor) =>
      (moduleOf(ancestor).scopes.attributes.get(name) ?? []).filter(
        (attribute) =>
          attribute.ctx !== "load" && isWithin(attribute, ancestor) && isOnReceiver(attribute),
      ),
    );
  }

  function memberOfClass(owner: Class | Instance, name: string): Denotation {
    const label = `${owner.kind === "class" ? owner.node.name.id : "self"}.${name}`;
    const members = possibleClasses(owner).map((node) =>
      memberAsSeenFrom(node, owner, name, label),
    );
    return merge(members, `a subclass overrides \`${label}\``);
  }

  function memberAsSeenFrom(
    node: Ast.ClassDef,
    owner: Class | Instance,
    name: string,
    label: string,
  ): Denotation {
    const lineage = lineageOf(node);
    const assigned = receiverStores(node, name);
    const declared = declaredMember(lineage, owner, name, label);
    if (assigned.length === 0) {
      return declared ?? unknown(`\`${label}\` isn't defined by a class of the project`);
    }

    const values = assigned.map(resolveStore);
    const [store] = assigned;
    const method = store && enclosingFunction(store);
    const isSetOnce =
      assigned.length === 1 &&
      owner.kind === "instance" &&
      method?.type === "FunctionDef" &&
      method.name.id === "__init__" &&
      store?.parent?.parent === method &&
      (!declared || (declared.kind === "value" && method.parent === node));
    if (isSetOnce && values[0]) return values[0];
    const candidates = declared ? [...values, declared] : values;
    return unknown(`\`${label}\` isn't set just once, in \`__init__\``, candidates);
  }

  function declaredMember(
    lineage: readonly Ancestor[],
    owner: Class | Instance,
    name: string,
    label: string,
  ): Denotation | null {
    const foreign = lineage.filter((ancestor) => typeof ancestor === "string");
    for (const [index, ancestor] of lineage.entries()) {
      const stores = typeof ancestor === "string" ? [] : storesInClass(ancestor, name);
      if (typeof ancestor === "string" || stores.length === 0) continue;
      const member = merge(stores.map(resolveStore), `\`${label}\` is bound in several places`);
      if (lineage.slice(0, index).some((earlier) => typeof earlier === "string")) {
        return unknown(`a base class from outside the project may override \`${label}\``, [member]);
      }
      if (member.kind === "function" || member.kind === "decorated") return bind(member, owner);

      const statement = stores[0]?.parent;
      if (foreign.some((base) => ENUM_BASES.test(base)) && statement?.type === "Assign") {
        return { kind: "enum-member", node: ancestor, name, value: statement.value };
      }
      // Dataclasses, models and the like turn annotated names into fields.
      const isField = statement?.type === "AnnAssign" && owner.kind === "instance";
      const isManaged = ancestor.keywords.some(({ value }) => !isAbstractMetaclass(value));
      const mayBeReplaced =
        isManaged ||
        (isField && ancestor.decorators.length > 0) ||
        foreign.some((base) => statement?.type === "AnnAssign" || /^\?|enum|model/i.test(base));
      return mayBeReplaced
        ? unknown(`a decorator or a base class may replace \`${label}\``, [member])
        : member;
    }
    return null;
  }

  function isAbstractMetaclass(value: Ast.Expression): boolean {
    const metaclass = resolve(value);
    return metaclass.kind === "external" && metaclass.name === "abc.ABCMeta";
  }

  function bind(
    member: Denotation & { kind: "function" | "decorated" },
    owner: Class | Instance,
  ): Denotation {
    const { node } = member;
    if (member.receiver) return member;
    if (node.type === "FunctionDef" && isDecoratedWith(node, "staticmethod")) return member;
    if (node.type === "FunctionDef" && isDecoratedWith(node, "classmethod")) {
      const isExact = owner.kind === "class" ? owner.isExact : owner.creation !== null;
      return { ...member, receiver: { kind: "class", node: owner.node, isExact } };
    }
    return owner.kind === "instance" ? { ...member, receiver: owner } : member;
  }

  return { isDecoratedWith, isBuiltinDecorator, receiverOf, receiverStores, memberOfClass };
}
