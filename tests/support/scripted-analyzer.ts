import { dirname, join } from "node:path";
import type { Analyzer, UdfFinding } from "../../analysis/findings.js";
import type { TextEdit } from "../../text/edits.js";

/**
 * Stands in for the Python analysis, in tests of what is done with odd and faulty fixes. It takes
 * each line `udf_<script>` for a UDF, whose fix turns it into `done` and then follows the script.
 */
export const scriptedAnalyzer: Analyzer = (path, sources) => {
  const text = sources.read(path) ?? "";
  if (text.includes("udf_crash")) throw new TypeError("planted crash");
  const udfs = [...text.matchAll(/^udf_(\w+)/gm)].map(
    ({ 0: name, 1: script, index }): UdfFinding => {
      const range = { start: index, end: index + name.length };
      const own = (replacement: string): TextEdit => ({ path, ...range, text: replacement });
      const other = { path: join(dirname(path), "other.py"), start: 0, end: 0, text: "# edited\n" };
      const edits = (): TextEdit[] => {
        if (script === "throws") throw new TypeError("planted throw");
        if (script === "garbles") return [own("def (")];
        if (script === "overlaps") return [own("done"), own("done")];
        if (script === "repeats") return [own(`${name} `)];
        if (script === "arrow") return [own("'→'")];
        if (script === "imports") return [{ ...other, path, text: "import re\n" }, own("done")];
        return script === "reaches" ? [own("done"), other] : [own("done")];
      };
      return { name, kind: "plain", range, status: "safe", reason: null, builtins: [], edits };
    },
  );
  return { udfs, syntaxProblem: null };
};
