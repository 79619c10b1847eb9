import { messageFor } from "../analysis/messages.js";
import { DESCRIPTIONS } from "./summaries.js";
import { createRule, onceAFile, type Options, OPTIONS_SCHEMA } from "./support/create-rule.js";
import { lintedFile, placed, templatesOf, udfsToReport } from "./support/linted-file.js";

export default createRule<Options, "stays" | "problem">({
  name: "no-udf",
  meta: {
    type: "suggestion",
    docs: { description: DESCRIPTIONS["no-udf"] },
    schema: OPTIONS_SCHEMA,
    messages: templatesOf("stays", "problem"),
  },
  create: (context) =>
    onceAFile(() => {
      const linted = lintedFile(context);
      if (!linted) return;
      for (const { finding: udf } of udfsToReport(linted)) {
        if (udf.status !== "none") continue;
        const { data } = messageFor(udf);
        context.report({ messageId: "stays", ...placed(context, linted.file, udf.range, data) });
      }
    }),
});
