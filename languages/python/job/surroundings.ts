/** What the hazards need to know of a UDF's calls. */
import type { Creator } from "../../../compiler/creator.js";
import type { Target } from "../../../compiler/target.js";
import type { Term } from "../../../compiler/terms/term.js";
import type { Argument, BoundCall } from "../../../job/calls.js";
import type { Surroundings } from "../../../job/hazards/hazard.js";
import { Lines } from "../../../text/lines.js";
import { moduleOf, type PythonModule, textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { UdfSite } from "../udfs/site.js";
import { nodeOf } from "./builder.js";
import { callInJob, callsInSql } from "./calls.js";

/** `line 12`, with the file's name if it isn't `home`. */
export function describePlace(node: Ast.Node, home: PythonModule): string {
  const module = moduleOf(node);
  const line = `line ${new Lines(module.text).positionOf(node.start).line}`;
  const isNotebook = module.path.endsWith(".ipynb");
  const where = isNotebook ? `\`${textOf(node).replace(/\s+/g, " ").slice(0, 60)}\`` : line;
  return module === home ? where : `${where} of ${module.path.split(/[\\/]/).at(-1) ?? ""}`;
}

type Given = Argument & { readonly keyword?: string | null; readonly repeats?: boolean };

/** After a `*columns` of unknown length, an argument may be given to any parameter. */
function bind(given: readonly Given[], { parameters }: Creator): BoundCall["arguments"] {
  const all = [...parameters.values()];
  const isVariadic = (term: Term): boolean => term.kind === "parameter" && term.variadic;
  const variadic = all.findIndex(isVariadic);
  let isAligned = true;
  return given.map((argument, position) => {
    isAligned &&= argument.repeats !== true;
    const own = argument.keyword
      ? parameters.get(argument.keyword)
      : all[variadic >= 0 ? Math.min(position, variadic) : position];
    return { ...argument, parameters: isAligned && own ? [own] : all };
  });
}

export function surroundingsOf(site: UdfSite, creator: Creator, target: Target): Surroundings {
  const { registration, returnType } = site;
  const holders = new Set(registration?.sqlCalls.map(({ node }) => node));
  const calls = [
    ...site.calls.map(({ node }) => callInJob(node, site.node)),
    ...[...holders].flatMap((holder) => callsInSql(registration?.name ?? "", holder, site.node)),
  ];
  return {
    calls: calls.map(({ call, arguments: given }) => ({ call, arguments: bind(given, creator) })),
    target,
    forbidsNull: returnType.kind === "known" && returnType.notNull.length > 0,
    describe(origin) {
      const node = nodeOf(origin);
      // A step starts where its chain does, and is known by its method.
      const isStep = node.type === "Call" && node.func.type === "Attribute";
      return describePlace(isStep ? (node.args[0] ?? node) : node, site.module);
    },
  };
}
