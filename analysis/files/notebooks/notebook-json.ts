import { diffArrays } from "diff";
import type * as Jsonc from "jsonc-parser";
import { refuse } from "../../../compiler/refusal.js";
import { jsonc } from "../../../text/json.js";

/** One character of a JSON string as it is written: itself, or an escape. */
const WRITTEN_CHARACTER = /\\u[\da-fA-F]{4}|\\.|[^]/g;

export type JsonPath = readonly (string | number)[];

/** A line of a cell's source, and how the JSON spells it. */
interface WrittenLine {
  value: string;
  written: string;
}

/** Edits the sources of a notebook's cells, and keeps every other byte of its JSON. */
export class NotebookJson {
  private root?: Jsonc.Node;

  constructor(private readonly text: string) {}

  /** The offset in the JSON of an offset in a cell's source. */
  offsetInSource(path: JsonPath, offset: number): number {
    const source = this.sourceNode(path);
    let remaining = offset;
    let end = source.offset;
    for (const string of source.children ?? [source]) {
      end = string.offset + 1;
      for (const character of this.writtenCharacters(string)) {
        if (remaining-- === 0) return end;
        end += character.length;
      }
    }
    return end;
  }

  /** The JSON with new sources for some cells, given in the order of the cells. */
  withSources(sources: ReadonlyMap<JsonPath, string>): string {
    let result = "";
    let copied = 0;
    for (const [path, source] of sources) {
      const node = this.sourceNode(path);
      result += this.text.slice(copied, node.offset) + this.writeSource(node, source);
      copied = node.offset + node.length;
    }
    return result + this.text.slice(copied);
  }

  private sourceNode(path: JsonPath): Jsonc.Node {
    this.root ??= jsonc().parseTree(this.text);
    const node = this.root && jsonc().findNodeAtLocation(this.root, [...path]);
    return node ?? refuse("the source of its cell can't be found in the notebook");
  }

  private writtenCharacters(string: Jsonc.Node): string[] {
    const written = this.text.slice(string.offset + 1, string.offset + string.length - 1);
    return written.match(WRITTEN_CHARACTER) ?? [];
  }

  private writtenLines(source: Jsonc.Node): WrittenLine[] {
    const lines: WrittenLine[] = [];
    let line: WrittenLine | null = null;
    for (const string of source.children ?? [source]) {
      const value = String(string.value);
      for (const [index, written] of this.writtenCharacters(string).entries()) {
        if (!line) lines.push((line = { value: "", written: "" }));
        line.value += value.charAt(index);
        line.written += written;
        if (value[index] === "\n") line = null;
      }
    }
    return lines;
  }

  private writeSource(node: Jsonc.Node, source: string): string {
    const oldLines = this.writtenLines(node);
    const newLines = source.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const oldValues = oldLines.map((line) => line.value);
    let next = 0;
    const written = diffArrays(oldValues, newLines).flatMap((change) => {
      if (change.added) return change.value.map((line) => this.escape(line));
      const kept = oldLines.slice(next, (next += change.count));
      return change.removed ? [] : kept.map((line) => line.written);
    });

    const [first, second] = node.children ?? [];
    const last = node.children?.at(-1);
    if (!first || !last) return `"${written.join("")}"`;
    if (written.length === 0) return "[]";
    const opening = this.text.slice(node.offset, first.offset);
    const closing = this.text.slice(last.offset + last.length, node.offset + node.length);
    const separator = second
      ? this.text.slice(first.offset + first.length, second.offset)
      : `,${opening.slice(1)}`;
    return opening + written.map((line) => `"${line}"`).join(separator) + closing;
  }

  /** A notebook that is all ASCII stays so. */
  private escape(line: string): string {
    const written = JSON.stringify(line).slice(1, -1);
    const nonAscii = /[\u0080-\uffff]/g;
    if (written.search(nonAscii) < 0 || this.text.search(nonAscii) >= 0) return written;
    return written.replace(nonAscii, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  }
}
