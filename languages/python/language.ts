import { SPARK_HAZARDS } from "../../job/hazards/passes.js";
import type { Language } from "../language.js";
import { compileUdf } from "./compile.js";
import { surroundingsOf } from "./job/surroundings.js";
import { openProject, placeOf, type PythonModule } from "./names/project.js";
import { findUdfs } from "./udfs/find.js";
import type { UdfSite } from "./udfs/site.js";

export const PYSPARK: Language<PythonModule, UdfSite> = {
  parse(path, sources) {
    const file = openProject(sources).module(path);
    return file && (file.error ? { problem: file.error } : { file });
  },
  findUdfs: (file, target) =>
    findUdfs(file, target).toSorted((a, b) => a.node.start - b.node.start),
  describe: ({ name, kind, node }) => ({ name, kind, place: placeOf(node) }),
  bodyOf: (site) => placeOf(site.plainFunction?.node ?? site.function ?? site.node),
  compile: compileUdf,
  surroundingsOf,
  hazards: SPARK_HAZARDS,
};
