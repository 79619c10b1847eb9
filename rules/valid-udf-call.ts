import type { Rule } from "../analysis/advice.js";
import { adviceOnCalls } from "./valid-udf-call/python-calls.js";
import { adviceOnMakers } from "./valid-udf-call/python-makers.js";
import { adviceInTypeScript } from "./valid-udf-call/typescript.js";

export const validUdfCall: Rule = {
  name: "valid-udf-call",
  description: "Disallow making or calling a UDF in a way that can't work",
  severity: "error",
  hasSafeFix: true,
  python: (file) => [...adviceOnMakers(file), ...adviceOnCalls(file)],
  typescript: ({ udfs, names }) => udfs.flatMap((udf) => adviceInTypeScript(udf, names)),
};
