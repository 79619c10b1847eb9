import type { AdviceFix } from "../codemods/fix.js";
import type { Severity } from "./advice.js";
import type { UdfFinding } from "./findings.js";

/** The two rules that tell of the findings themselves. The others are each a `Rule`. */
export const DEFAULT_SEVERITIES = {
  "prefer-column-functions": "warning",
  "no-udf": "off",
} as const satisfies Record<string, Severity>;

const REPLACEABLE = "The UDF `{{name}}` can be replaced by {{builtins}}.";

/** The texts of both the command and ESLint, in ESLint's template form. */
export const MESSAGES = {
  safe: REPLACEABLE,
  unsafe: `${REPLACEABLE} The fix is unsafe: {{reason}}`,
  stays: "The UDF `{{name}}` stays: {{reason}}",
  fixWithCommand: `${REPLACEABLE} ESLint can't make this fix, since {{obstacle}}. Run \`{{command}}\`.`,
  applyUnsafeFix: "Replace the UDF `{{name}}`. This is unsafe: {{reason}}",
  advice: "{{message}}",
  applyFix: "{{title}}",
  problem: "{{message}}",
} as const;

export type MessageId = keyof typeof MESSAGES;

export interface Message {
  readonly messageId: MessageId;
  readonly data: Readonly<Record<string, string>>;
}

export function asSentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function listBuiltins(names: readonly string[]): string {
  if (names.length === 0) return "Column operators";
  return `${names.length === 1 ? "the built-in" : "the built-ins"} ${names.join(", ")}`;
}

export function ruleFor(udf: UdfFinding): keyof typeof DEFAULT_SEVERITIES {
  return udf.status === "none" ? "no-udf" : "prefer-column-functions";
}

export function messageFor(udf: UdfFinding): Message {
  // A reason may leave out its subject: "assumes that …".
  const reason = asSentence(udf.reason ?? "").replace(/^(?=assumes )/, "it ");
  const data = { name: udf.name, reason };
  if (udf.status === "none") return { messageId: "stays", data };
  return { messageId: udf.status, data: { ...data, builtins: listBuiltins(udf.builtins) } };
}

export function messageText({ messageId, data }: Message): string {
  return MESSAGES[messageId].replace(/\{\{(\w+)\}\}/g, (_, key: string) => data[key] ?? "");
}

export function fixesOfUdf(udf: UdfFinding): AdviceFix[] {
  if (udf.status === "none") return [];
  const title =
    udf.status === "safe"
      ? `Replace the UDF \`${udf.name}\` with built-ins`
      : messageText({ ...messageFor(udf), messageId: "applyUnsafeFix" });
  return [{ title, safety: udf.status, edits: () => udf.edits() }];
}
