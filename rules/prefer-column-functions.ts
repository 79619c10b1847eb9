import { relative } from "node:path";
import type { ReplaceableUdf } from "../analysis/findings.js";
import { attemptFix, fixFile } from "../analysis/fixing.js";
import { MESSAGES, messageFor, messageText } from "../analysis/messages.js";
import { DESCRIPTIONS } from "./summaries.js";
import {
  type Context,
  createRule,
  onceAFile,
  type Options,
  OPTIONS_SCHEMA,
} from "./support/create-rule.js";
import {
  type LintedFile,
  lintedFile,
  placed,
  templatesOf,
  udfsToReport,
} from "./support/linted-file.js";
import { fixesFrom, obstacleTo } from "./support/text-fixes.js";

type MessageId = "safe" | "unsafe" | "fixWithCommand" | "applyUnsafeFix" | "problem";

/** ESLint stops after ten passes, and other rules need some of them. */
const MOST_FIXED_ONE_BY_ONE = 6;

function quoted(word: string): string {
  return /^[\w./@+-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

function commandFor(context: Context<MessageId>, udf: ReplaceableUdf, path: string): string {
  const { spark, assume = [] } = context.options[0] ?? {};
  return [
    "unudf fix",
    ...(udf.status === "unsafe" ? ["--unsafe"] : []),
    ...(spark === undefined ? [] : [`--spark ${spark}`]),
    ...(assume.length === 0 ? [] : [`--assume ${assume.join(",")}`]),
    quoted(relative(context.cwd, path).replace(/^-/, "./-")),
  ].join(" ");
}

/** The text that the UDF's fix gives. Where ESLint can't make it, reports why and gives null. */
function fixedText(
  context: Context<MessageId>,
  linted: LintedFile,
  udf: ReplaceableUdf,
): string | null {
  const { file, workspace, settings } = linted;
  const attempt = attemptFix(udf, file.path, workspace, settings);
  if ("stays" in attempt) {
    const message = attempt.problem?.message ?? messageText(messageFor(attempt.stays));
    context.report({ messageId: "problem", ...placed(context, file, udf.range, { message }) });
    return null;
  }
  const obstacle = obstacleTo(attempt.files, file);
  if (obstacle === null) return attempt.files[0]?.saved ?? null;
  const data = { ...messageFor(udf).data, obstacle, command: commandFor(context, udf, file.path) };
  context.report({ messageId: "fixWithCommand", ...placed(context, file, udf.range, data) });
  return null;
}

/** The text with every safe fix that ESLint can make. */
function fullyFixedText({ file, workspace, settings }: LintedFile): string {
  const fixed = fixFile(file, workspace, settings, {
    unsafe: false,
    udfsOnly: true,
    accepts: (files) => obstacleTo(files, file) === null,
  });
  return fixed.review.file.saved;
}

function check(context: Context<MessageId>, linted: LintedFile): void {
  const { file } = linted;
  const fixable = udfsToReport(linted).flatMap(({ finding: udf }) => {
    if (udf.status === "none") return [];
    const text = fixedText(context, linted, udf);
    return text === null
      ? []
      : [{ udf, text, ...placed(context, file, udf.range, messageFor(udf).data) }];
  });

  const safe = fixable.filter(({ udf }) => udf.status === "safe");
  const whole = safe.length > MOST_FIXED_ONE_BY_ONE ? fullyFixedText(linted) : null;
  const fixes = fixesFrom(
    file.saved,
    safe.map(({ text }) => whole ?? text),
  );
  for (const [index, { loc, data }] of safe.entries()) {
    context.report({ messageId: "safe", loc, data, fix: () => fixes[index] ?? null });
  }

  for (const { udf, text, loc, data } of fixable) {
    if (udf.status !== "unsafe") continue;
    const suggestion = {
      messageId: "applyUnsafeFix",
      data,
      fix: () => fixesFrom(file.saved, [text]),
    } as const;
    context.report({ messageId: "unsafe", loc, data, suggest: [suggestion] });
  }
}

export default createRule<Options, MessageId>({
  name: "prefer-column-functions",
  meta: {
    type: "suggestion",
    docs: { description: DESCRIPTIONS["prefer-column-functions"] },
    fixable: "code",
    hasSuggestions: true,
    schema: OPTIONS_SCHEMA,
    messages: {
      ...templatesOf("safe", "unsafe", "fixWithCommand", "problem"),
      applyUnsafeFix: MESSAGES.applyUnsafeFix,
    },
  },
  create: (context) =>
    onceAFile(() => {
      const linted = lintedFile(context);
      if (linted) check(context, linted);
    }),
});
