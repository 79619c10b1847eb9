import { Lines } from "../text/lines.js";
import type { Range } from "../text/edits.js";

import { syntaxOf } from "./syntax.js";

/** Which kind of comment silences a finding. */
export type Suppressor = "unudf" | "eslint";

interface Directive {
  /** `ignore`, or what follows `eslint-`. */
  readonly kind: string;
  /** Empty for all rules. */
  readonly rules: readonly string[];
  readonly offset: number;
  readonly line: number;
  readonly standsAlone: boolean;
}

/** It may follow another tool's comment: `# noqa: E731  # unudf: ignore`. */
const IGNORE = /(?:#|\/\/|\/\*)\s*unudf:\s*ignore(?:\s*\[([^\]]*)\]|(?![\w-]))/;
const ESLINT = /^(#|\/\/|\/\*)\s*eslint-(disable-next-line|disable-line|disable|enable)(\s[^]*)?$/;

function listed(text = ""): string[] {
  const names = text.split(",").map((name) => name.trim().replace(/^["']|["']$/g, ""));
  return names.filter((name) => name !== "");
}

function parseDirective(comment: string): Pick<Directive, "kind" | "rules"> | null {
  const ignore = IGNORE.exec(comment);
  if (ignore) {
    const rules = listed(ignore[1]).map((rule) => `unudf/${rule.replace(/^unudf\//, "")}`);
    return { kind: "ignore", rules };
  }
  const [, opener, kind, rest = ""] = ESLINT.exec(comment.replace(/\*\/$/, " ")) ?? [];
  // As in ESLint, `//` can't switch a rule off for more than a line.
  if (kind === undefined || (opener === "//" && !kind.endsWith("line"))) return null;
  return { kind, rules: listed(rest.split(/\s-{2,}\s/)[0]) };
}

/** The comments of one file that silence findings. */
export class Suppressions {
  private readonly directives: Directive[] = [];
  private readonly lines: Lines;

  constructor(path: string, text: string) {
    const hasAny = /unudf:\s*ignore|eslint-disable/.test(text);
    this.lines = new Lines(hasAny ? text : "");
    for (const { start, end } of hasAny ? syntaxOf(path, text).comments : []) {
      const directive = parseDirective(text.slice(start, end));
      if (!directive) continue;
      const { line, column } = this.lines.positionOf(start);
      const before = this.lines.textOf(line).slice(0, column - 1);
      const lastLine = this.lines.positionOf(end).line;
      const standsAlone = before.trim() === "";
      this.directives.push({ ...directive, offset: start, line: lastLine, standsAlone });
    }
  }

  suppressorOf(rule: string, range: Range): Suppressor | null {
    const first = this.lines.positionOf(range.start).line;
    const last = this.lines.positionOf(range.end).line;
    const isDecorator = this.lines.textOf(first).trimStart().startsWith("@");
    const directives = this.directives.filter(
      ({ rules }) => rules.length === 0 || rules.includes(`unudf/${rule}`),
    );
    const has = (kind: string, test: (directive: Directive) => boolean): boolean =>
      directives.some((directive) => directive.kind === kind && test(directive));

    const isOnUdf = ({ line, standsAlone }: Directive): boolean =>
      (line === first - 1 && standsAlone) || (line >= first && line <= last + Number(isDecorator));
    if (has("ignore", isOnUdf)) return "unudf";

    const lastSwitch = directives.findLast(
      ({ kind, offset }) => (kind === "disable" || kind === "enable") && offset < range.start,
    );
    const isDisabled =
      lastSwitch?.kind === "disable" ||
      has("disable-line", ({ line }) => line === first) ||
      has("disable-next-line", ({ line }) => line === first - 1);
    return isDisabled ? "eslint" : null;
  }
}
