import { PythonModule } from "../../languages/python/names/project.js";
import type { Node } from "../../languages/python/syntax/ast.js";
import { walk } from "../../languages/python/syntax/walk.js";
import { applyEdits, type Edit, inOrder } from "../../text/edits.js";

/** A file that is edited in steps, each of which sees the text and the tree that the last left. */
export class Draft {
  text: string;
  private parsed: PythonModule | null;
  private readonly steps: (readonly Edit[])[] = [];

  constructor(readonly original: PythonModule) {
    this.text = original.text;
    this.parsed = original;
  }

  get module(): PythonModule {
    this.parsed ??= new PythonModule(this.original.project, this.original.path, this.text);
    if (this.parsed.error) throw new Error(`the fix doesn't parse: ${this.parsed.error.message}`);
    return this.parsed;
  }

  apply(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    this.steps.push(inOrder(edits));
    this.text = applyEdits(this.text, edits);
    this.parsed = null;
  }

  /** Where an offset of the original text is now, or null if an edit replaced it. */
  offsetOf(original: number): number | null {
    let offset = original;
    for (const edits of this.steps) {
      const earlier = edits.filter(({ start }) => start <= offset);
      if (earlier.some(({ end }) => offset < end)) return null;
      offset += earlier.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
    }
    return offset;
  }

  /** The present form of a node of the original tree. */
  find<N extends Node>(node: N): N | null {
    const start = this.offsetOf(node.start);
    if (start === null) return null;
    // Calls in a chain all start at one offset.
    const position = startingAt(this.original.tree, node.start, node.type).indexOf(node);
    return (startingAt(this.module.tree, start, node.type)[position] ?? null) as N | null;
  }
}

function startingAt(tree: Node, start: number, type: Node["type"]): Node[] {
  const found: Node[] = [];
  walk(tree, (node) => {
    if (node.start === start && node.type === type) found.push(node);
    return node.start <= start && start < node.end;
  });
  return found;
}
