/** What the hazards need to know of a UDF's calls. */
import type { Creator } from "../../../compiler/creator.js";
import type { Target } from "../../../compiler/target.js";
import { bindArguments } from "../../../job/calls.js";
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

export function surroundingsOf(site: UdfSite, creator: Creator, target: Target): Surroundings {
  const { registration, returnType } = site;
  const holders = new Set(registration?.sqlCalls.map(({ node }) => node));
  const calls = [
    ...site.calls.map(({ node }) => callInJob(node, site.node)),
    ...[...holders].flatMap((holder) => callsInSql(registration?.name ?? "", holder, site.node)),
  ];
  return {
    calls: calls.map((call) => bindArguments(call, creator)),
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
