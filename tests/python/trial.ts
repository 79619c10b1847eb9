import type { Trial } from "./comparison.js";
import type { testTrials } from "./differential.js";

export type Expected = Parameters<typeof testTrials>[0][string];

/** A trial in one line. The source may use the modules of `imports`. */
export function trialsWith(imports: string, common: Partial<Trial> = {}) {
  return (columns: string, returns: string, source: string, more: Partial<Expected> = {}) => {
    const indent = /^\n( *)/.exec(source)?.[1] ?? "";
    const body = source.replace(/^\n/, "");
    return { columns, returns, source: `${indent}${imports}\n${body}`, ...common, ...more };
  };
}

export const unsafe = (reason: string): Partial<Expected> => ({ expects: "unsafe", reason });
export const refused = (reason: string): Partial<Expected> => ({ expects: "refused", reason });
