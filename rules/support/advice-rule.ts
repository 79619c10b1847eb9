import type { TSESLint } from "@typescript-eslint/utils";
import type { Rule } from "../../analysis/advice.js";
import type { AdviceFix } from "../../codemods/fix.js";
import { attemptEdits } from "../../analysis/fixing.js";
import { MESSAGES } from "../../analysis/messages.js";
import {
  type Context,
  createRule,
  onceAFile,
  type Options,
  OPTIONS_SCHEMA,
} from "./create-rule.js";
import { isToReport, type LintedFile, lintedFile, placed, templatesOf } from "./linted-file.js";
import { fixesFrom, obstacleTo } from "./text-fixes.js";

type MessageId = "advice" | "applyFix" | "problem";

/** Null where the fix can't be made, or not by ESLint. */
function eslintFix(
  fix: AdviceFix,
  { file, workspace, settings }: LintedFile,
): TSESLint.RuleFix[] | null {
  const attempt = attemptEdits(fix, file.path, workspace, settings);
  if (!("files" in attempt) || obstacleTo(attempt.files, file) !== null) return null;
  return fixesFrom(
    file.saved,
    attempt.files.map(({ saved }) => saved),
  );
}

function check(rule: Rule, context: Context<MessageId>, linted: LintedFile): void {
  const { file } = linted;
  const { advice, problems } = linted.adviceOf(rule);
  for (const { message, offset } of problems) {
    const range = { start: offset, end: offset };
    context.report({ messageId: "problem", ...placed(context, file, range, { message }) });
  }
  for (const { range, message, fixes = [], suppressor } of advice) {
    if (!isToReport(suppressor, file)) continue;
    const safe = fixes.find(({ safety }) => safety === "safe");
    const suggest = fixes
      .filter((fix) => fix !== safe)
      .map((fix) => ({
        messageId: "applyFix" as const,
        data: { title: fix.title },
        fix: () => eslintFix(fix, linted),
      }));
    context.report({
      messageId: "advice",
      ...placed(context, file, range, { message }),
      fix: safe ? () => eslintFix(safe, linted) : null,
      suggest,
    });
  }
}

export function asEslintRule(rule: Rule): TSESLint.RuleModule<MessageId, Options> {
  return createRule<Options, MessageId>({
    name: rule.name,
    meta: {
      type: "problem",
      docs: { description: rule.description },
      ...(rule.hasSafeFix ? { fixable: "code" } : {}),
      hasSuggestions: true,
      schema: OPTIONS_SCHEMA,
      messages: { ...templatesOf("advice", "problem"), applyFix: MESSAGES.applyFix },
    },
    create: (context) =>
      onceAFile(() => {
        const linted = lintedFile(context, [rule]);
        if (linted) check(rule, context, linted);
      }),
  });
}
