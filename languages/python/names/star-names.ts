import { BUILTIN_NAMES, STANDARD_MODULES, STAR_NAMES } from "./star-names.generated.js";

export interface StarName {
  /** Its qualified name. */
  readonly name: string;
  /** False if only some versions of the library have it. */
  readonly isCertain: boolean;
}

function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

const builtins = new Set(wordsOf(BUILTIN_NAMES));
const standardModules = new Set(wordsOf(STANDARD_MODULES));
const tables = new Map<string, ReadonlyMap<string, StarName>>();

export function isBuiltin(name: string): boolean {
  return builtins.has(name);
}

export function isStandardModule(name: string): boolean {
  return standardModules.has(name);
}

/** What `from module import *` binds, or null for a library that we have no list for. */
export function starNamesOf(module: string): ReadonlyMap<string, StarName> | null {
  const known = tables.get(module);
  if (known) return known;
  if (!Object.hasOwn(STAR_NAMES, module)) return null;

  const table = new Map<string, StarName>();
  STAR_NAMES[module]?.forEach((words, index) => {
    for (const word of wordsOf(words)) {
      const [name = word, home = `${module}.${name}`] = word.split("=");
      const isCertain = index === 0 || table.has(name);
      table.set(name, { name: canonicalName(home), isCertain });
    }
  });
  tables.set(module, table);
  return table;
}

/** Other paths to the same objects. */
const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [/^pyspark\.sql\.connect\./, "pyspark.sql."],
  [/^pyspark\.sql\.(functions\.builtin|pandas\.functions)\b/, "pyspark.sql.functions"],
  [/^pyspark\.sql\.udf\.(UserDefinedFunction)\b/, "pyspark.sql.functions.$1"],
  [
    /^pyspark\.sql\.functions\.(?!(?:Pandas|Arrow)UDFType)([A-Z]\w*Type|StructField)\b/,
    "pyspark.sql.types.$1",
  ],
  [/^pyspark\.sql\.(?:types|functions)\.(datetime|decimal|json|re|sys|time|math)\b/, "$1"],
  [/^pyspark\.sql\.(?:\w+\.)?(Row|Column|DataFrame|SparkSession|Window)\b/, "pyspark.sql.$1"],
  [/^pyspark\.Row\b/, "pyspark.sql.Row"],
  [/^databricks\.sdk\.runtime\.udf$/, "pyspark.sql.functions.udf"],
  [/^__builtins?__\b/, "builtins"],
];

/** The one name under which we know an external object. */
export function canonicalName(name: string): string {
  if (!/^(pyspark|databricks|__)/.test(name)) return name;
  return SYNONYMS.reduce((current, [from, to]) => current.replace(from, to), name);
}
