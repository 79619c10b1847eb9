/** Splits a large plain folder into the groups of subfolders that no import or `%run` links. */

import { readFileSync } from "node:fs";
import { sep } from "node:path";

/** In a notebook's JSON too. It may match more than an import, which only links more. */
const LOAD =
  /\bfrom[ \t]+(\.*)(\w*)[\w.]*[ \t]+import\b|\bimport[ \t]+([\w., \t]+)|%run\b([^\n]*)/g;

interface Part {
  readonly files: string[];
  /** The names of its modules and folders. */
  readonly offers: Set<string>;
  readonly wants: Set<string>;
  reachesAbove: boolean;
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

function addFile(part: Part, path: string, segments: readonly string[]): void {
  part.files.push(path);
  for (const segment of segments)
    part.offers.add(segment.replace(/\.(py|ipynb|sql|scala|json|Notebook)$/, ""));
  for (const [, dots = "", source, names, run] of textOf(path).matchAll(LOAD)) {
    const climbs = run === undefined ? dots.length - 1 : run.split("..").length - 1;
    part.reachesAbove ||= climbs > 0 && climbs >= segments.length - 1;
    for (const word of (source ?? names ?? run)?.match(/\w+/g) ?? []) part.wants.add(word);
  }
}

function needs(part: Part, other: Part): boolean {
  const isOnlyThere = (name: string): boolean => other.offers.has(name) && !part.offers.has(name);
  return part.reachesAbove || [...part.wants].some(isOnlyThere);
}

/** `files` are the Python files below `root`. Those that lie directly in it count as one subfolder. */
export function unlinkedParts(root: string, files: readonly string[]): string[][] {
  const byFolder = new Map<string, Part>();
  for (const path of files) {
    const segments = path.slice(root.length + 1).split(sep);
    const folder = segments.length > 1 ? (segments[0] ?? "") : "";
    const part = byFolder.get(folder) ?? {
      files: [],
      offers: new Set(),
      wants: new Set(),
      reachesAbove: false,
    };
    byFolder.set(folder, part);
    addFile(part, path, segments);
  }

  const left = new Set(byFolder.values());
  const groups: string[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const part of group) {
      const linked = [...left].filter((other) => needs(part, other) || needs(other, part));
      for (const other of linked) left.delete(other);
      group.push(...linked);
    }
    groups.push(group.flatMap((part) => part.files).sort());
  }
  return groups;
}
