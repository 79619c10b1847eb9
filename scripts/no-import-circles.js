/** An ESLint rule against circles of imports. Those of other plugins leave `import type` out. */

import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const importsByFile = new Map();

function fileNamedBy(specifier, importer) {
  if (!specifier.startsWith(".")) return null;
  return resolve(dirname(importer), specifier.replace(/\.js$/, ".ts"));
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = existsSync(file) ? readFileSync(file, "utf8") : "";
    const { importedFiles } = ts.preProcessFile(text);
    importsByFile.set(
      file,
      importedFiles.flatMap(({ fileName }) => fileNamedBy(fileName, file) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from one file to another, or null. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return null;
}

export default {
  meta: { type: "problem", messages: { circle: "These imports run in a circle: {{chain}}." } },
  create(context) {
    const check = ({ source }) => {
      const imported =
        typeof source?.value === "string" && fileNamedBy(source.value, context.filename);
      const files = imported && chainBetween(imported, context.filename);
      if (!files) return;
      const chain = [context.filename, ...files].map((file) => relative(context.cwd, file));
      context.report({ node: source, messageId: "circle", data: { chain: chain.join(" → ") } });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
