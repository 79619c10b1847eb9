/** The names of columns, as they are written. */

import type { Column, Names } from "./graph.js";
import { onlyOf } from "./nodes.js";

export function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The parts of a column's name: `a.b` has two, and `` `a.b` `` one. Null if it is malformed. */
export function namePartsOf(name: string): string[] | null {
  if (!/^(`(``|[^`])*`|[^.`]+)(\.(`(``|[^`])*`|[^.`]+))*$/.test(name)) return null;
  return [...name.matchAll(/`((?:``|[^`])*)`|[^.`]+/g)].map(
    ([all, quoted]) => quoted?.replaceAll("``", "`") ?? all,
  );
}

export function onlyNameOf([first = null, ...others]: Names): string | null {
  return others.length === 0 ? first : null;
}

/** The name of the column that an alias or a reference gives. */
export function outputNameOf(column: Column): string | null {
  const only = onlyOf(column);
  if (only?.kind === "alias") {
    const [names, another] = only.names ?? [];
    return names && !another ? onlyNameOf(names) : null;
  }
  const last = only?.kind === "reference" ? namePartsOf(only.name ?? "")?.at(-1) : undefined;
  return last !== undefined && last !== "*" ? last : null;
}

/** The name of the top-level column that a Column certainly is. */
export function referencedName(column: Column): string | null {
  const only = onlyOf(column);
  const parts = only?.kind === "reference" ? namePartsOf(only.name ?? "") : null;
  return parts?.length === 1 && parts[0] !== "*" ? (parts[0] ?? null) : null;
}

export function isStar(column: Column): boolean {
  return column.kind === "reference" && /(^|\.)\*$/.test(column.name ?? "");
}
