/** Advice on the calls of `udf`, `pandas_udf` and `register` themselves. */

import type { Advice, PythonFile } from "../../analysis/advice.js";
import type { AdviceFix } from "../../codemods/fix.js";
import { smallFix, type Pen } from "../../codemods/python/small-fix.js";
import { type Edit, insertion, replacement } from "../../text/edits.js";
import { textOf } from "../../languages/python/names/project.js";
import { outerRange } from "../../languages/python/syntax/ast.js";
import { isWithin } from "../../languages/python/syntax/walk.js";
import { candidateCallees } from "../../languages/python/udfs/find.js";
import { type Misuse, misuseAt } from "../../languages/python/udfs/misuses.js";
import { rootEnvironment } from "../../languages/python/udfs/values/evaluate.js";
import { constructionsAt } from "../../languages/python/udfs/wrappers.js";
import { quoted } from "../support/wording.js";

export function adviceOnMakers({ module, udfs }: PythonFile): Advice[] {
  return candidateCallees(module).flatMap((callee) => {
    const misuse = misuseAt(callee);
    if (!misuse) return [];
    const constructions = constructionsAt(callee, rootEnvironment(callee));
    const stays = constructions.some(({ node }) => udfs.some((site) => isWithin(node, site.node)));
    if (constructions.length > 0 && !stays) return [];
    const { start, end } = misuse.node;
    return { range: { start, end }, ...describe(misuse, quoted(textOf(callee))) };
  });
}

function describe(misuse: Misuse, maker: string): Omit<Advice, "range"> {
  const { node } = misuse;
  const shown = quoted(textOf(node));
  const fix = (
    title: string,
    safety: AdviceFix["safety"],
    write: (pen: Pen) => Edit[],
  ): AdviceFix[] => [{ title, safety, edits: () => smallFix(node, write) }];
  switch (misuse.kind) {
    case "keyword": {
      const { meant } = misuse;
      const name = misuse.node.arg ?? "";
      const range = { start: node.start, end: node.start + name.length };
      return {
        message: `${maker} has no parameter \`${name}\`, and raises TypeError.`,
        fixes: meant
          ? fix(`Write \`${meant}\``, "suggestion", () => [replacement(range, meant)])
          : [],
      };
    }
    case "second-type": {
      const { first } = misuse;
      const second = node.parent?.type === "Keyword" ? node.parent : node;
      const both = { start: outerRange(first).start, end: outerRange(second).end };
      const keep = (type: string): AdviceFix[] =>
        fix(`Declare only ${quoted(type)}`, "suggestion", () => [replacement(both, type)]);
      return {
        message: `${maker} takes one type, the result's. It uses ${quoted(textOf(first))} and passes over ${shown}.`,
        fixes: [...keep(textOf(node)), ...keep(textOf(first))],
      };
    }
    case "swapped": {
      const { fn } = misuse;
      return {
        message: `${maker} takes the function first, and then its type. As written it gives a decorator, and no UDF.`,
        fixes: fix("Swap the arguments", "suggestion", () => [
          replacement(misuse.node, textOf(fn)),
          replacement(fn, textOf(node)),
        ]),
      };
    }
    case "surplus":
      return {
        message: `${maker} takes no further argument by position, and raises TypeError on ${shown}.`,
      };
    case "no-type":
      return { message: `${maker} needs a return type, and raises without one.` };
    case "type-of-registered":
      return { message: `${maker} raises if it is given a type for what is a UDF already.` };
    case "called-function":
      return {
        message: `${maker} needs a function, but ${shown} calls one. Give the columns to the UDF that it returns.`,
      };
    case "type-class":
      return {
        message: `${shown} is a class, where Spark needs an instance of it.`,
        fixes: misuse.isAtomic
          ? fix(`Write \`${textOf(node)}()\``, "suggestion", () => [insertion(node.end, "()")])
          : [],
      };
    case "not-a-type": {
      const { meant } = misuse;
      return {
        message: `${shown} is not a Spark type.`,
        fixes: meant
          ? fix(`Declare the type ${meant}`, "suggestion", (pen) => [
              replacement(node, pen.string(meant)),
            ])
          : [],
      };
    }
  }
}
