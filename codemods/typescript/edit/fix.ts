/** All the edits that replace one UDF. */

import { diffArrays } from "diff";
import type { CompiledUdf } from "./placing.js";
import { type TS, ts } from "../../../languages/typescript/morph.js";
import { loadsWithoutEffect } from "../../../languages/typescript/project/effects.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import { idiomsOf } from "../../printing/idioms.js";
import { type Edit, editsFromDiff, type TextEdit } from "../../../text/edits.js";
import { printIdiom } from "../print/creator.js";
import { templateLiteral } from "../print/literals.js";
import { Formatter } from "./formatting.js";
import { placeCreator } from "./placing.js";
import { FileSpeller } from "./spelling.js";
import { countUses, withImports, withoutOrphans } from "./tidying.js";

export function editsFor(udf: CompiledUdf, names: Names): TextEdit[] {
  const home = udf.definition.getSourceFile();
  const files = new Set([home, ...udf.aliases.map(({ node }) => node.getSourceFile())]);
  return [...files].flatMap((file) => {
    const format = new Formatter(file.fileName, withLineFeeds(file.text));
    const aliases = udf.aliases
      .filter(({ node }) => node.getSourceFile() === file)
      .map(({ node, parts }) => ({
        start: node.end,
        end: node.end,
        text: `.${format.expression(`alias(${templateLiteral(parts)})`, "")}`,
      }));
    const edited =
      file === home ? withCreator(udf, aliases, names, format) : replaced(file.text, aliases);
    return difference(file, format.file(edited));
  });
}

function withCreator(
  udf: CompiledUdf,
  aliases: readonly Edit[],
  names: Names,
  format: Formatter,
): string {
  const file = udf.definition.getSourceFile();
  const idioms = idiomsOf(udf.creator.body);
  const speller = new FileSpeller(udf.definition, names.checker, idioms);
  let text = replaced(file.text, [...placeCreator(udf, names, speller, format), ...aliases]);
  const helpers = idioms
    .filter(({ idiom }) => !speller.hasIdiom(idiom.name))
    .map((each) => printIdiom(each, speller));
  if (helpers.length > 0)
    text = `${text.trimEnd()}\n\n${format.statements(helpers.join("\n\n"))}\n`;

  const given = udf.definition.arguments.flatMap((arg) => names.declarationOf(arg) ?? []);
  const harmless = [...udf.reached, ...given].filter((each) => each.getSourceFile() === file);
  const before = countUses(file);
  const harmlessNames = new Set(
    harmless.flatMap((each) => ts.getNameOfDeclaration(each)?.getText() ?? []),
  );
  text = withoutOrphans(file.fileName, text, before, harmlessNames);
  const isInert = (specifier: string): boolean => loadsWithoutEffect(specifier, file, names);
  return withImports(
    file.fileName,
    text,
    { missing: [...speller.missing.values()], before, isInert },
    format,
  );
}

export function withLineFeeds(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

export function replaced(text: string, replacements: readonly Edit[]): string {
  const lastFirst = replacements.toSorted((a, b) => b.start - a.start || b.end - a.end);
  return withLineFeeds(
    lastFirst.reduce(
      (result, each) => result.slice(0, each.start) + each.text + result.slice(each.end),
      text,
    ),
  );
}

/** The lines that differ, so that all others keep their bytes. */
export function difference(file: TS.SourceFile, edited: string): TextEdit[] {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  const lines = linesOf(file.text);
  const diff = diffArrays(lines.map(withLineFeeds), linesOf(edited));
  return editsFromDiff(lines, diff).map((edit) => ({ path: file.fileName, ...edit }));
}
