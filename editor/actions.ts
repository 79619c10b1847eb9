/** What an editor's menu offers, and the edits behind each entry. */

import { isUtf8 } from "node:buffer";
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type TextDocumentEdit,
} from "vscode-languageserver";
import type { AdviceFix } from "../codemods/fix.js";
import type { SourceFile } from "../analysis/files/source-file.js";
import { attemptEdits, fixFile } from "../analysis/fixing.js";
import { compilingAnew } from "../compiler/cache/cache.js";
import { refuse } from "../compiler/refusal.js";
import { diagnosticOf } from "./diagnostics.js";
import type { Finding } from "./examination.js";
import { ignoringEdits } from "./ignoring.js";
import { lineEdits } from "./line-edits.js";
import { Notebook, type OpenFile } from "./open-file.js";
import type { View } from "./view.js";

const FIX_ALL = `${CodeActionKind.SourceFixAll}.unudf`;
const FIX_NOTEBOOK = `notebook.${FIX_ALL}`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, FIX_ALL, FIX_NOTEBOOK];

/** A finding that holds on to no tree. */
export interface Listed extends Omit<Finding, "fixes"> {
  readonly fixes: readonly Omit<AdviceFix, "edits">[];
}

export function listed({ fixes, ...finding }: Finding): Listed {
  return { ...finding, fixes: fixes.map(({ title, safety }) => ({ title, safety })) };
}

type Choice =
  | { readonly kind: "all" }
  | { readonly kind: "ignore"; readonly rule: string; readonly start: number }
  | ({ readonly kind: "fix"; readonly rule: string; readonly start: number } & Listed["fixes"][0]);

/** It goes to the editor with an action, and comes back when a person picks that. */
export interface Ticket {
  readonly uri: string;
  readonly revision: number;
  readonly choice: Choice;
}

export type Offer = CodeAction & { readonly data: Ticket };

function isAsked(kind: string, only: readonly string[]): boolean {
  return only.some((each) => kind === each || kind.startsWith(`${each}.`));
}

/** The actions for the findings on the lines of a range, without their edits. */
export function offersFor(
  file: OpenFile,
  findings: readonly Listed[],
  { textDocument: { uri }, range, context }: CodeActionParams,
  asksLater: boolean,
): Offer[] {
  const offer = (action: CodeAction, choice: Choice): Offer => ({
    kind: CodeActionKind.QuickFix,
    ...action,
    data: { uri, revision: file.revision, choice },
  });
  const safe = findings.filter(({ fixes }) => fixes.some(({ safety }) => safety === "safe"));
  const whole = file instanceof Notebook ? "notebook" : "file";
  const fixAll = (kind: string): Offer =>
    offer({ title: `Make all safe unudf fixes in this ${whole}`, kind }, { kind: "all" });

  const here = findings.flatMap((finding) => {
    const spot = finding.severity === "note" ? null : file.spotOf(finding.range);
    if (spot?.buffer.uri !== uri) return [];
    const diagnostic = diagnosticOf(finding, spot);
    const { start, end } = diagnostic.range;
    const isHere = start.line <= range.end.line && range.start.line <= end.line;
    return isHere ? { ...finding, start: finding.range.start, diagnostics: [diagnostic] } : [];
  });
  const fixes = here.flatMap(({ rule, start, fixes: own, diagnostics }) =>
    own.map((fix) =>
      offer(
        { title: fix.title, diagnostics, isPreferred: fix.safety === "safe" },
        { kind: "fix", rule, start, ...fix },
      ),
    ),
  );
  const quickFixes = [
    ...fixes.filter(({ isPreferred }) => isPreferred),
    ...fixes.filter(({ isPreferred }) => !isPreferred),
    // This one takes too long to work out for each opening of a menu.
    ...(asksLater && here.length > 0 && safe.length > 1 ? [fixAll(CodeActionKind.QuickFix)] : []),
    ...here.map(({ rule, start, diagnostics }) =>
      offer({ title: `Ignore ${rule} here`, diagnostics }, { kind: "ignore", rule, start }),
    ),
  ];
  const { only, triggerKind } = context;
  if (!only) return quickFixes;

  // On saving, an editor asks each cell at once, and their edits of one notebook would collide.
  const isOfEachCell = file instanceof Notebook && triggerKind === CodeActionTriggerKind.Automatic;
  const kinds = [...(isOfEachCell ? [] : [FIX_ALL]), ...(whole === "file" ? [] : [FIX_NOTEBOOK])];
  const all = [...quickFixes, ...(safe.length > 0 ? kinds.map(fixAll) : [])];
  return all.filter(({ kind = "" }) => isAsked(kind, only));
}

/** The files as a fix leaves them. Throws a Refusal where it can't be made. */
export function filesAfter(fix: Pick<AdviceFix, "edits">, view: View): readonly SourceFile[] {
  const attempt = attemptEdits(fix, view.file.path, view.workspace, view.settings);
  if ("error" in attempt) throw attempt.error;
  return attempt.files;
}

/** An editor guesses the encoding of a file that it must open, and a wrong guess damages it. */
function canEdit({ path }: SourceFile, { files, workspace }: View): boolean {
  if (files.all().some((file) => file.path === path)) return true;
  const bytes = workspace.open(path)?.bytes;
  return !!bytes && isUtf8(bytes);
}

function filesAfterChoice(choice: Choice, view: View): readonly SourceFile[] {
  const { source } = view.file;
  if (choice.kind === "all") {
    const accepts = (files: readonly SourceFile[]): boolean =>
      files.every((file) => canEdit(file, view));
    const { fixes } = compilingAnew(
      () => true,
      () => fixFile(source, view.workspace, view.settings, { unsafe: false, accepts }),
    );
    const latest = new Map(fixes.flatMap((fix) => fix.after).map((file) => [file.path, file]));
    return [...latest.values()];
  }

  const changed = "the project has changed since it was offered";
  const findings = view
    .examineAnew(choice.start)
    .findings.filter(({ rule, range }) => rule === choice.rule && range.start === choice.start);
  if (choice.kind === "ignore") {
    const { rule, range } = findings[0] ?? refuse(changed);
    const edits = ignoringEdits(source.path, source.document.text, rule, range);
    return filesAfter({ edits: () => edits }, view);
  }
  // A fix that has since come to assume something is not the one that was picked.
  const fix = findings
    .flatMap(({ fixes }) => fixes)
    .find(({ title, safety }) => title === choice.title && safety === choice.safety);
  return filesAfter(fix ?? refuse(changed), view);
}

/** Throws a Refusal where the action can't be carried out. */
export function editsOf({ choice }: Ticket, view: View): TextDocumentEdit[] {
  return filesAfterChoice(choice, view).flatMap((after) => {
    if (!canEdit(after, view)) {
      refuse(`it edits ${after.path}, which is not in UTF-8. Open that file, or run \`unudf fix\``);
    }
    const before = view.files.showing(view.workspace.open(after.path) ?? after);
    const texts = before.textsIn(after);
    return before.buffers.flatMap((buffer, index) => {
      const edits = lineEdits(buffer.text, texts[index] ?? buffer.text).map((edit) => ({
        range: buffer.rangeOf(edit),
        newText: edit.text,
      }));
      const { uri, version } = buffer;
      return edits.length === 0 ? [] : { textDocument: { uri, version }, edits };
    });
  });
}
