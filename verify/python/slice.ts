/** The definitions that a function needs, and no others: a job's top level may write to production. */

import { DOMAINS } from "../../languages/python/library/domains.js";
import { argumentsOf } from "../../languages/python/names/callers.js";
import {
  type Circumstances,
  type Denotation,
  likelyOf,
} from "../../languages/python/names/denotation.js";
import { moduleOf, textOf, variableOf } from "../../languages/python/names/project.js";
import { memberOf, resolve } from "../../languages/python/names/resolve.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { isWithin, walk } from "../../languages/python/syntax/walk.js";

type Names = Record<string, number>;

/** Each refers to others by their position. `unudf_definitions.py` builds them. */
type Definition = { readonly name: string } & (
  | { readonly kind: "missing" | "logger" | "import" }
  | { readonly kind: "namespace"; readonly names: Names }
  | { readonly kind: "expression"; readonly code: string; readonly names: Names }
  | {
      readonly kind: "statement";
      readonly code: string;
      /** What the statement itself reads, such as defaults, and what its body reads. */
      readonly early: Names;
      readonly names: Names;
      readonly decorators: readonly number[];
      readonly receiver: number | null;
    }
);

export interface Program {
  readonly definitions: readonly Definition[];
  readonly root: number;
}

const LIBRARY_NAMES = DOMAINS.flatMap(({ functions, constants }) =>
  Object.keys({ ...functions, ...constants }),
);
const IMPORTABLE = new Set([
  ...LIBRARY_NAMES.map((name) => name.split(".")[0]),
  "enum",
  "numbers",
  "types",
  "typing",
  "pyspark",
]);
const HARMLESS_CALLS = new Set([...LIBRARY_NAMES, "enum.Enum", "enum.auto"]);

export function sliceFunction(
  root: Ast.FunctionDef | Ast.Expression,
  decorators: readonly Ast.Decorator[],
  circumstances: Circumstances,
): Program {
  const slicer = new Slicer(circumstances);
  const number =
    root.type === "FunctionDef"
      ? slicer.statement(root, decorators, null)
      : slicer.expression(root);
  return { definitions: slicer.definitions, root: number };
}

class Slicer {
  readonly definitions: Definition[] = [];
  private readonly numbers = new Map<Ast.Node, number>();

  constructor(private readonly circumstances: Circumstances) {}

  expression(node: Ast.Expression): number {
    if (node.type === "Name" || node.type === "Attribute") {
      const denotation = likelyOf(resolve(node, this.circumstances));
      const isItself = denotation.kind === "value" && denotation.expression === node;
      if (!isItself) return this.denoted(denotation, textOf(node), [node]);
    }
    return this.once(node, () => {
      const name = textOf(node).split("\n")[0] ?? "";
      const [given] =
        node.type === "Call" ? [...node.args, ...node.keywords.map(({ value }) => value)] : [];
      const isBroadcast =
        node.type === "Call" && node.func.type === "Attribute" && node.func.attr === "broadcast";
      if (isBroadcast && given)
        return { kind: "namespace", name, names: { value: this.expression(given) } };
      if (!isHarmless(node)) return { kind: "missing", name };
      return {
        kind: "expression",
        name,
        code: textOf(node),
        names: this.namesIn(node, () => true),
      };
    });
  }

  statement(
    node: Ast.FunctionDef | Ast.ClassDef,
    decorators: readonly Ast.Decorator[],
    receiver: Denotation | null,
  ): number {
    return this.once(node, () => {
      const { text } = moduleOf(node);
      const indent = text.slice(
        text.lastIndexOf("\n", node.keywordStart - 1) + 1,
        node.keywordStart,
      );
      // Keeping its indentation keeps its multi-line strings as they are.
      const code = (indent ? "if True:\n" : "") + indent + text.slice(node.keywordStart, node.end);
      const isInBody = (load: Ast.Name): boolean =>
        node.type === "FunctionDef" && node.body.some((each) => isWithin(load, each));
      const self = node.type === "FunctionDef" ? node.parameters[0] : undefined;
      return {
        kind: "statement",
        name: node.name.id,
        code,
        early: this.namesIn(node, (load) => !isInBody(load) && load.start > node.keywordStart),
        names: this.namesIn(node, isInBody),
        decorators: decorators.map(({ value }) => this.expression(value)),
        receiver:
          receiver && self ? this.denoted(receiver, "self", variableOf(self.name).loads) : null,
      };
    });
  }

  /** `uses` are the places that read it, whose attributes say which parts of an object are needed. */
  private denoted(denotation: Denotation, name: string, uses: readonly Ast.Expression[]): number {
    if (/(^|\.)_*(log|logger)$/i.test(name) && denotation.kind === "value")
      return this.add({ kind: "logger", name });
    switch (denotation.kind) {
      case "external": {
        const isAllowed = IMPORTABLE.has(denotation.name.split(".")[0]);
        const kind = denotation.name === "logging" ? "logger" : isAllowed ? "import" : "missing";
        return this.add({ kind, name: denotation.name });
      }
      case "function":
      case "decorated": {
        if (denotation.node.type === "Lambda") return this.expression(denotation.node);
        const decorators = denotation.kind === "decorated" ? denotation.decorators : [];
        return this.statement(denotation.node, decorators, denotation.receiver);
      }
      case "class":
        if (
          denotation.node.bases.some((base) =>
            /(Enum|Error|Exception|NamedTuple)$/.test(textOf(base)),
          )
        ) {
          return isHarmless(denotation.node)
            ? this.statement(denotation.node, [], null)
            : this.add({ kind: "missing", name });
        }
        return this.namespace(denotation, name, uses);
      case "module":
      case "instance":
        return this.namespace(denotation, name, uses);
      case "enum-member": {
        const names = { owner: this.statement(denotation.node, [], null) };
        return this.add({ kind: "expression", name, code: `owner.${denotation.name}`, names });
      }
      case "value":
        return this.expression(denotation.expression);
      case "parameter": {
        const [argument] = argumentsOf(denotation.parameter) ?? [];
        return argument ? this.expression(argument) : this.add({ kind: "missing", name });
      }
      case "unpacked":
      case "loop-variable": {
        const isLoop = denotation.kind === "loop-variable";
        const names = {
          whole: this.expression(isLoop ? denotation.iterable : denotation.expression),
        };
        const code =
          (isLoop ? "next(iter(whole))" : "whole") + denotation.path.map((i) => `[${i}]`).join("");
        return this.add({ kind: "expression", name, code, names });
      }
      case "unknown":
        return this.add({ kind: "missing", name });
    }
  }

  private namespace(owner: Denotation, name: string, uses: readonly Ast.Expression[]): number {
    const attributes = uses.flatMap(({ parent }) => (parent?.type === "Attribute" ? parent : []));
    const names: Names = {};
    for (const attribute of new Set(attributes.map(({ attr }) => attr))) {
      const member = memberOf(owner, attribute);
      const own = attributes.filter(({ attr }) => attr === attribute);
      if (member) names[attribute] = this.denoted(likelyOf(member), `${name}.${attribute}`, own);
    }
    return this.add({ kind: "namespace", name, names });
  }

  /** What the node reads from around it. */
  private namesIn(node: Ast.Node, isWanted: (load: Ast.Name) => boolean): Names {
    const loads = new Map<string, Ast.Name[]>();
    walk(node, (part) => {
      const isAnnotation =
        part.parent && "annotation" in part.parent && part.parent.annotation === part;
      if (isAnnotation || (part.parent?.type === "FunctionDef" && part.parent.returns === part))
        return false;
      if (
        part.type === "Name" &&
        part.ctx === "load" &&
        isWanted(part) &&
        !isWithin(variableOf(part).scope.node, node)
      ) {
        loads.set(part.id, [...(loads.get(part.id) ?? []), part]);
      }
      return true;
    });
    const entries = [...loads].flatMap(([name, uses]) =>
      uses
        .slice(0, 1)
        .map(
          (first) =>
            [name, this.denoted(likelyOf(resolve(first, this.circumstances)), name, uses)] as const,
        ),
    );
    return Object.fromEntries(entries);
  }

  private once(node: Ast.Node, define: () => Definition): number {
    const known = this.numbers.get(node);
    if (known !== undefined) return known;
    const number = this.add({ kind: "missing", name: "" });
    this.numbers.set(node, number);
    this.definitions[number] = define();
    return number;
  }

  private add(definition: Definition): number {
    return this.definitions.push(definition) - 1;
  }
}

/** Whether evaluating it calls nothing outside the project but what the library knows to be pure. */
function isHarmless(node: Ast.Node, seen = new Set<Ast.Node>()): boolean {
  const calls: Ast.Call[] = [];
  walk(node, (part) => {
    if (part.type === "Call") calls.push(part);
    return part.type !== "Lambda" && part.type !== "FunctionDef";
  });
  return calls.every(({ func }) => {
    const callee = likelyOf(resolve(func));
    if (callee.kind === "external")
      return HARMLESS_CALLS.has(callee.name) || callee.name.startsWith("builtins.str.");
    if ((callee.kind !== "function" && callee.kind !== "decorated") || seen.has(callee.node))
      return true;
    seen.add(callee.node);
    const { body } = callee.node;
    return ("type" in body ? [body] : body).every((part) => isHarmless(part, seen));
  });
}
