/** Small jobs for the tests of the command and the plugin. */

export const IMPORT = "from pyspark.sql import functions as F\n";
export const SAFE = 'shout = F.udf(lambda s: s.upper(), "string")\n';
export const UNSAFE = 'size_of = F.udf(lambda s: len(s), "int")\n';
export const STAYS = 'load = F.udf(lambda s: open(s).read(), "string")\n';
export const USE = 'out = df.withColumn("loud", shout("name"))\n';
export const JOB = `${IMPORT}\n${SAFE}${USE}`;

export const TYPESCRIPT_JOB = `import { udf } from "unudf/engine";

export const shout = udf((s: string) => s.toUpperCase(), "string");
`;

export function codeCell(source: string, metadata: object = {}): object {
  const lines = source.match(/[^\n]*\n|[^\n]+/g) ?? [];
  return { cell_type: "code", execution_count: 1, metadata, outputs: [], source: lines };
}

/** As Jupyter saves it. A string stands for a code cell. */
export function notebook(cells: readonly (string | object)[], metadata: object = {}): string {
  const all = cells.map((cell) => (typeof cell === "string" ? codeCell(cell) : cell));
  return `${JSON.stringify({ cells: all, metadata, nbformat: 4, nbformat_minor: 5 }, null, 1)}\n`;
}

export function sourcesOf(json: string | Buffer): string[] {
  const { cells } = JSON.parse(json.toString()) as { cells: { source: string | string[] }[] };
  return cells.map((cell) => [cell.source].flat().join(""));
}

export function databricks(cells: readonly string[]): string {
  return `# Databricks notebook source\n${cells.join("\n# COMMAND ----------\n\n")}`;
}
