/** `unudf verify`. */

import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Overrides } from "../analysis/settings.js";
import { readData } from "../verify/data/data.js";
import type { Target } from "../compiler/target.js";
import { Verifier } from "../verify/verifier.js";
import { formatVerdicts } from "./format-verdicts.js";
import { version } from "./package-files.js";
import type { Facts } from "./page/facts.js";
import { Session } from "./session.js";
import { colorsFor, displayPath, printable, Progress, type Terminal } from "./terminal.js";
import type { VerifiedUdf } from "./verified-udf.js";
import { writeOutput } from "./writing/output.js";

export interface VerifyOptions extends Overrides {
  readonly format: "text" | "json";
  readonly engine: "builtin" | "spark";
  readonly data?: string;
  readonly python?: string;
  readonly timeout: number;
  readonly seed: number;
  readonly timedRows: number;
  readonly report?: string;
}

/** Told before the run, which may take minutes. */
function checkReportName({ report }: VerifyOptions, cwd: string): void {
  if (report === undefined) return;
  if (!/\.html?$/i.test(report)) throw new Error(`The report's name must end in .html: ${report}`);
  const folder = statSync(dirname(resolve(cwd, report)), { throwIfNoEntry: false });
  if (!folder?.isDirectory())
    throw new Error(`${report} can't be written: there is no such folder.`);
}

function methodOf(options: VerifyOptions, targets: readonly Target[]): Facts["method"] {
  const listed = (values: readonly string[]): string => [...new Set(values)].sort().join(", ");
  const pairs = [
    ["Run on", options.engine === "spark" ? "Spark" : "unudf's engine"],
    ["For Spark from", listed(targets.map(({ spark }) => `${spark.major}.${spark.minor}`))],
    ["Assuming", listed(targets.flatMap(({ assumptions }) => [...assumptions]))],
    ["Data", basename(options.data ?? "")],
    ["Seed", String(options.seed)],
    ["unudf", version()],
  ] as const;
  return pairs.filter(([, value]) => value !== "");
}

export async function verify(
  paths: readonly string[],
  options: VerifyOptions,
  terminal: Terminal,
): Promise<number> {
  const { cwd, env, stdout, stderr } = terminal;
  checkReportName(options, cwd);
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const data =
    options.data === undefined ? null : await readData(resolve(cwd, options.data), timeZone);
  const session = new Session(paths, options, terminal);
  const reviews = await session.reviews();
  const warnings = [
    ...session.selection.warnings,
    ...reviews.flatMap(({ file, problems }) =>
      problems.map(({ message }) => `${displayPath(file.path, cwd)}: ${message}`),
    ),
  ];
  const pending = reviews.flatMap(({ file, udfs }) =>
    udfs.flatMap(({ finding, suppressor }) =>
      finding.status === "none" || suppressor ? [] : { file, finding },
    ),
  );

  const python =
    options.python ??
    env["PYSPARK_PYTHON"] ??
    (process.platform === "win32" ? "python" : "python3");
  const verifier = new Verifier({
    ...options,
    python,
    timeZone,
    env,
    data,
    seconds: options.timeout,
  });
  const progress = new Progress(stderr, Date.now, "UDF");
  const udfs: VerifiedUdf[] = [];
  const interrupt = (): void => {
    verifier.close();
    process.exit(130);
  };
  process.once("SIGINT", interrupt);
  try {
    for (const { file, finding } of pending) {
      progress.update(udfs.length, pending.length);
      const { start } = finding.range;
      const verdict = await verifier.verify(
        { path: file.path, start },
        session.workspace,
        session.settings.for(file.path).target,
      );
      const { cell, line } = file.document.locate(start);
      udfs.push({
        path: displayPath(file.path, cwd),
        cell,
        line,
        name: finding.name,
        status: finding.status,
        ...verdict,
      });
    }
  } finally {
    process.off("SIGINT", interrupt);
    progress.clear();
    verifier.close();
  }

  if (data && udfs.length > 0 && udfs.every(({ dataRows }) => dataRows === 0)) {
    warnings.push(
      `no row of ${options.data ?? ""} was used: it must have the columns that a UDF is called on`,
    );
  }
  for (const warning of warnings) stderr.write(`unudf: ${printable(warning)}\n`);
  const { engine } = options;
  stdout.write(
    options.format === "json"
      ? `${JSON.stringify({ engine, udfs }, null, 2)}\n`
      : formatVerdicts(udfs, colorsFor(stdout, env)),
  );
  if (options.report !== undefined) {
    const { gather } = await import("./page/facts.js");
    const { formatPage } = await import("./page/page.js");
    const files = reviews.map(({ file }) => file);
    const verdictOf = (path: string, start: number): VerifiedUdf | undefined =>
      udfs[
        pending.findIndex((each) => each.file.path === path && each.finding.range.start === start)
      ];
    const targets = files.map(({ path }) => session.settings.for(path).target);
    const facts = gather(files, verdictOf, session, cwd);
    const page = formatPage({ ...facts, method: methodOf(options, targets), warnings });
    await writeOutput(options.report, page, cwd);
  }
  const isClean =
    udfs.every(({ verdict }) => verdict !== "different") &&
    reviews.every(({ problems }) => problems.length === 0);
  return isClean ? 0 : 1;
}
