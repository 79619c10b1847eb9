import { isBuiltin } from "node:module";
import { type TS, ts } from "../morph.js";
import { descendants, isAssignment, isStep } from "../syntax.js";
import { ENGINE, type Names } from "./names.js";

const PURE_CALLS = /^(Set|Map|RegExp|Object\.freeze|udf|broadcast)$/;

/** Whether importing the module only defines things. */
export function loadsWithoutEffect(
  specifier: string,
  from: TS.SourceFile,
  names: Names,
  seen = new Set<TS.SourceFile>(),
): boolean {
  const file = names.program.resolve(specifier, from);
  if (!file) return specifier === ENGINE || isBuiltin(specifier);
  if (seen.has(file)) return true;
  seen.add(file);
  return descendants(file, (node) => !ts.isFunctionLike(node)).every((node) => {
    const path =
      ts.isImportDeclaration(node) || ts.isExportDeclaration(node)
        ? node.moduleSpecifier
        : undefined;
    if (path && ts.isStringLiteral(path)) return loadsWithoutEffect(path.text, file, names, seen);
    if (ts.isCallOrNewExpression(node)) return PURE_CALLS.test(node.expression.getText());
    return (
      !isAssignment(node) &&
      !isStep(node) &&
      !ts.isExpressionStatement(node) &&
      !ts.isDecorator(node)
    );
  });
}
