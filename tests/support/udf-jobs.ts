/** Small jobs around a UDF, for the tests of the rules on UDFs that stay. */

import type { Rule } from "../../analysis/advice.js";
import type { Overrides } from "../../analysis/settings.js";
import { lint, type Report } from "./rules.js";

/** With no rewriting, advice is given on every UDF. */
export const NO_REWRITING = { "unudf.toml": '[rules]\nprefer-column-functions = "off"\n' };

export const PYTHON_HEAD = "from pyspark.sql import functions as F\n";

const PYTHON_IMPORTS = `import datetime, decimal, json, math, re
import numpy as np
import library
from pyspark.sql import Row, types as T
`;

/** The reports on some Python, below imports of the usual modules and of an unknown `library`. */
export function lintPython(rule: Rule, text: string, options?: Overrides): Promise<Report[]> {
  const job = `${PYTHON_IMPORTS}${PYTHON_HEAD}${text}\n`;
  return lint(rule, { ...NO_REWRITING, "job.py": job }, options);
}

export function lintTypeScript(rule: Rule, text: string): Promise<Report[]> {
  const head = 'import { coalesce, col, createDataFrame, lit, udf, when } from "unudf/engine";\n';
  return lint(rule, { ...NO_REWRITING, "job.ts": `${head}${text}\n` });
}
