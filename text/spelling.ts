import { diffChars } from "diff";

function distance(a: string, b: string): number {
  const changes = diffChars(a, b).filter((change) => change.added || change.removed);
  return changes.reduce((sum, change) => sum + change.count, 0) / (a.length + b.length);
}

/** A sentence that names the choice nearest to a misspelt word, or all if none is near. */
export function didYouMean(word: string, choices: readonly string[]): string {
  const typed = word.toLowerCase().slice(0, 100);
  const [nearest] = choices.toSorted((a, b) => distance(typed, a) - distance(typed, b));
  if (nearest !== undefined && distance(typed, nearest) <= 0.5)
    return `Did you mean \`${nearest}\`?`;
  return `The choices are ${choices.map((choice) => `\`${choice}\``).join(", ")}.`;
}
