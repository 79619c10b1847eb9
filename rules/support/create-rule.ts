import type { JSONSchema, TSESLint } from "@typescript-eslint/utils";
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import type { MessageId } from "../../analysis/messages.js";
import type { Overrides } from "../../analysis/settings.js";
import { ASSUMPTIONS } from "../../compiler/target.js";

export type Options = [Overrides?];
export type Context<Id extends MessageId> = Readonly<TSESLint.RuleContext<Id, Options>>;

/** The pages ship with the package. */
export const createRule = RuleCreator(
  (name) => new URL(`../../../docs/rules/${name}.md`, import.meta.url).href,
);

export const OPTIONS_SCHEMA: JSONSchema.JSONSchema4[] = [
  {
    type: "object",
    additionalProperties: false,
    properties: {
      spark: {
        type: "string",
        description: "The oldest Spark that the output must run on.",
        pattern: String.raw`^\d+\.\d+(\.\d+)?$`,
      },
      assume: {
        type: "array",
        description: "What holds for the data.",
        items: { type: "string", enum: Object.keys(ASSUMPTIONS) },
      },
    },
  },
];

/** Runs once a file, in TypeScript (`Program`) and in Python (`Module`). */
export function onceAFile(check: () => void): TSESLint.RuleListener {
  return { Program: check, Module: check };
}
