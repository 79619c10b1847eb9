import type { Creator } from "../../compiler/creator.js";

/** Without it, someone would edit such a constant and wonder why nothing changes. */
export function writtenOutNote({ spelledOut = [] }: Creator, mark: "#" | "//"): string[] {
  const names = new Set(spelledOut.map((name) => name.replace(/\s+|\[.*/gs, "")));
  const wholes = [...names].filter(
    (name) => ![...names].some((whole) => name.startsWith(`${whole}.`)),
  );
  if (wholes.length === 0) return [];
  return [`${mark} Written out from ${wholes.join(", ")}: a change there must be made here too.`];
}
