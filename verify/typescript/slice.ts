/** Builds a function from the declarations that it needs, and runs nothing else of its module. */

import * as crypto from "node:crypto";
import * as engine from "../../engine/index.js";
import { type TS, ts } from "../../languages/typescript/morph.js";
import { ENGINE, type Names } from "../../languages/typescript/project/names.js";
import { CannotRun } from "../subject.js";

/** The globals that a UDF may use. Any other, such as `process` or `fetch`, counts as missing. */
const GLOBALS = new Set(
  `undefined NaN Infinity Array BigInt Boolean Date Error JSON Map Math Number Object RangeError
   RegExp Set String SyntaxError TypeError Uint8Array isFinite isNaN parseFloat parseInt
   encodeURIComponent decodeURIComponent Buffer`.split(/\s+/),
);
const MODULES = /^(node:)?crypto$/;

/** A UDF's own `throw` goes through this, which tells it from an accident. */
export const THROWN = new WeakSet<object>();

export class Slicer {
  private readonly values = new Map<TS.Node, unknown>();

  constructor(private readonly names: Names) {}

  /** The value of an expression, or of a function's, a variable's or an enum's declaration. */
  valueOf(node: TS.Node): unknown {
    if (!this.values.has(node)) this.values.set(node, this.evaluate(node));
    return this.values.get(node);
  }

  private evaluate(node: TS.Node): unknown {
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
      const declaration = ts.findAncestor(node, ts.isVariableDeclaration);
      if (!declaration?.initializer) throw missing(node.name.getText());
      return this.run(declaration, `const ${declaration.getText()};`, node.name.getText());
    }
    if (ts.isExportAssignment(node)) return this.valueOf(node.expression);
    if (
      ts.isEnumDeclaration(node) ||
      ts.isClassDeclaration(node) ||
      ts.isFunctionDeclaration(node)
    ) {
      const text = node.getText().replace(/^(export\s+)?(default\s+)?(const\s+(?=enum))?/, "");
      return node.name ? this.run(node, text, node.name.text) : this.run(node, "", `(${text})`);
    }
    if (ts.isSourceFile(node)) return this.namespaceOf(node);
    if (!ts.isExpression(node)) throw missing(node.getText());
    return this.run(node, "", `(${node.getText()})`);
  }

  private run(node: TS.Node, statements: string, result: string): unknown {
    const source = `function run() { ${statements}\nreturn ${result}; }`;
    const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Preserve };
    const { outputText } = ts.transpileModule(source, {
      compilerOptions,
      transformers: { before: [markThrows] },
    });
    // Names are looked up when they are read, so what the code never reaches is never evaluated.
    const scope: object = Object.create(null, {
      ...Object.fromEntries(
        [...this.freeNames(node)].map(([name, use]) => [name, { get: () => this.lookUp(use) }]),
      ),
      __thrown: { value: mark },
    }) as object;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- running the user's code is the job
    const link = new Function(
      "scope",
      `with (scope) { return (() => { "use strict"; ${outputText}\nreturn run(); })(); }`,
    );
    return (link as (scope: object) => unknown)(scope);
  }

  private freeNames(root: TS.Node): Map<string, TS.Identifier> {
    const free = new Map<string, TS.Identifier>();
    const visit = (node: TS.Node): void => {
      if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
      ts.forEachChild(node, visit);
      if (!ts.isIdentifier(node)) return;
      const isLabel =
        "name" in node.parent &&
        node.parent.name === node &&
        !ts.isShorthandPropertyAssignment(node.parent);
      const declaration = isLabel ? null : this.names.declarationOf(node);
      const isOwn = declaration && ts.findAncestor(declaration, (above) => above === root);
      if (!isLabel && !isOwn) free.set(node.text, node);
    };
    visit(root);
    return free;
  }

  private lookUp(use: TS.Identifier): unknown {
    const declaration = this.names.declarationOf(use);
    if (declaration) return this.valueOf(declaration);
    const { module = "", name = null } = this.names.externalOf(use) ?? {};
    if (module === "" && name === "console") return new Proxy({}, { get: () => () => undefined });
    const isGlobal = module === "" && GLOBALS.has(name ?? "");
    const owner =
      module === ENGINE ? engine : isGlobal ? globalThis : MODULES.test(module) ? crypto : null;
    if (!owner || (module === ENGINE && /^(read|write)/.test(name ?? ""))) throw missing(use.text);
    return name === null || name === "default" ? owner : Reflect.get(owner, name);
  }

  private namespaceOf(file: TS.SourceFile): object {
    const { checker } = this.names;
    const module = checker.getSymbolAtLocation(file);
    const members = (module ? checker.getExportsOfModule(module) : []).map(
      (symbol): [string, PropertyDescriptor] => {
        const declaration = (
          symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
        ).valueDeclaration;
        return [symbol.name, { get: () => declaration && this.valueOf(declaration) }];
      },
    );
    return Object.create(null, Object.fromEntries(members)) as object;
  }
}

function missing(name: string): CannotRun {
  return new CannotRun(`it needs \`${name}\`, which isn't there without the job`);
}

function mark(error: unknown): unknown {
  const thrown = typeof error === "object" && error !== null ? error : new Error(String(error));
  THROWN.add(thrown);
  return thrown;
}

function markThrows(context: TS.TransformationContext): TS.Transformer<TS.SourceFile> {
  const { factory } = context;
  const visit = (node: TS.Node): TS.Node => {
    const visited = ts.visitEachChild(node, visit, context);
    if (!ts.isThrowStatement(visited)) return visited;
    return factory.createThrowStatement(
      factory.createCallExpression(factory.createIdentifier("__thrown"), [], [visited.expression]),
    );
  };
  return (file) => ts.visitEachChild(file, visit, context);
}
