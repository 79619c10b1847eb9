import type { Verdict } from "../verify/judge.js";

export interface VerifiedUdf extends Verdict {
  readonly path: string;
  readonly cell: number | null;
  readonly line: number;
  readonly name: string;
  readonly status: "safe" | "unsafe";
}
