import { resolve } from "node:path";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import type { Overrides } from "../analysis/settings.js";
import { ASSUMPTIONS } from "../compiler/target.js";
import type { BaselineOptions, CommandOptions } from "./commands.js";
import { version } from "./package-files.js";
import { printable, type Terminal } from "./terminal.js";
import type { VerifyOptions } from "./verify.js";

const EXIT_CODES = `
Exit codes:
  0  nothing to report
  1  findings remain, a fix differs from its UDF, or a file doesn't parse
  2  could not run, or could not write a file`;

function addToList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").flatMap((name) => name.trim() || [])];
}

function addPath(path: string, earlier: readonly string[] = []): string[] {
  return [...earlier, path];
}

/** The options, with the files of `--schema` read. */
async function withSchemas<Options extends object>(
  options: Options & { schema?: readonly string[] },
  cwd: string,
): Promise<Options> {
  if (!options.schema) return options;
  const { readSchemaFile } = await import("../evidence/schemas/schema-file.js");
  const schemas = options.schema.map((path) => readSchemaFile(resolve(cwd, path)));
  return { ...options, schemas };
}

function parseCount(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function formatOption(...more: CommandOptions["format"][]): Option {
  const formats = ["text", "json", ...more];
  return new Option("--format <format>", "of the report").choices(formats).default("text");
}

function addTargetOptions(command: Command): Command {
  return command
    .option("--spark <X.Y>", "the oldest Spark that the output must run on (default: 3.5)")
    .option("--schema <file>", "the input columns: DDL, JSON, printSchema() or Parquet", addPath)
    .option("--assume <names>", "what holds for your data, separated by commas", addToList);
}

function addCommand(program: Command, name: string, description: string): Command {
  const assumptions = Object.entries(ASSUMPTIONS).map(
    ([key, text]) => `  ${key.padEnd(18)}${text}`,
  );
  return addTargetOptions(program.command(name).description(description))
    .argument("[paths...]", "files and folders", ["."])
    .addHelpText("after", `\nAssumptions:\n${assumptions.join("\n")}\n${EXIT_CODES}`);
}

/** Runs the command line, and gives its exit code. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  let exitCode = 0;
  const program = new Command("unudf")
    .description("Rewrites row-at-a-time UDFs as built-in Column expressions.")
    .version(version())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    });

  const summary = new Option("--summary", "print the closing summary alone");
  const baseline = new Option("--baseline <file>", "report only the findings that this file lacks");
  // The analysis is loaded last, so that help and mistakes in the arguments come at once.
  const action = (name: "check" | "fix") => async (paths: string[], options: CommandOptions) => {
    const commands = await import("./commands.js");
    exitCode = await commands[name](paths, await withSchemas(options, terminal.cwd), terminal);
  };
  addCommand(program, "check", "report UDFs, and change nothing")
    .addOption(formatOption("sarif", "github"))
    .option("--sarif-file <file>", "also write the report to this file, as SARIF")
    .addOption(summary)
    .addOption(baseline)
    .action(action("check"));
  addCommand(program, "fix", "rewrite UDFs in place")
    .addOption(formatOption())
    .addOption(summary)
    .addOption(baseline)
    .option("--unsafe", "also make the fixes that rest on an assumption")
    .option("--diff", "print the changes, and write nothing")
    .action(action("fix"));
  addCommand(program, "verify", "run each UDF and its fix on the same rows; this runs your code")
    .addOption(formatOption())
    .addOption(
      new Option("--engine <engine>", "what runs the fix")
        .choices(["builtin", "spark"])
        .default("builtin"),
    )
    .option("--data <file>", "also try the rows of a CSV, JSON lines or Parquet file")
    .option("--python <command>", "the Python to run (default: $PYSPARK_PYTHON, or python3)")
    .option("--timeout <seconds>", "the time limit for each UDF", parseCount, 120)
    .option("--seed <number>", "of the random rows", parseCount, 0)
    .option("--timed-rows <number>", "to measure a speed-up on; 0 for none", parseCount, 500_000)
    .option("--report <file>", "also write the results as one HTML page")
    .action(async (paths: string[], options: VerifyOptions) => {
      const { verify } = await import("./verify.js");
      exitCode = await verify(paths, await withSchemas(options, terminal.cwd), terminal);
    });
  addCommand(program, "baseline", "record today's findings, so that only new ones are reported")
    .option("--baseline <file>", "the file to write", "unudf-baseline.json")
    .option("--prune", "take out the findings that are gone, and add none")
    .action(async (paths: string[], options: BaselineOptions) => {
      const commands = await import("./commands.js");
      await commands.writeBaseline(paths, await withSchemas(options, terminal.cwd), terminal);
    });
  addTargetOptions(program.command("lsp").description("serve an editor, on standard streams"))
    // Some editors pass it to every server.
    .addOption(new Option("--stdio").hideHelp())
    .action(async (options: Overrides) => {
      const { serve } = await import("../editor/server.js");
      const overrides = await withSchemas(options, terminal.cwd);
      await serve({ overrides, cwd: terminal.cwd, version: version() });
    });
  program
    .command("rule")
    .description("print a rule's page, or list the rules")
    .argument("[name]", "the rule")
    .action(async (name?: string) => {
      const { showRule } = await import("./rule.js");
      showRule(name, terminal);
    });

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (terminal.env["UNUDF_DEBUG"]) throw error;
    const message = error instanceof Error ? error.message : String(error);
    terminal.stderr.write(`unudf: ${printable(message)}\n`);
    return 2;
  }
}
