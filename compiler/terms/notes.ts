import type { Term } from "./term.js";

/** What the source called a term, and said about it. Notes never change what a term means. */
export class Notes {
  private readonly names = new Map<Term, string>();
  private readonly comments = new Map<Term, readonly Comment[]>();

  /** The local variable that first held it. */
  nameOf(term: Term): string | undefined {
    return this.names.get(term);
  }

  /** The comments of the statements that assigned, returned or tested it. */
  commentsOn(term: Term): readonly Comment[] {
    return this.comments.get(term) ?? [];
  }

  name(term: Term, name: string): void {
    const isThrowaway = name === "_";
    if (term.args.length > 0 && !isThrowaway && !this.names.has(term)) this.names.set(term, name);
  }

  comment(term: Term, comments: readonly Comment[]): void {
    if (comments.length === 0) return;
    this.comments.set(term, [...new Set([...this.commentsOn(term), ...comments])]);
  }

  /** Hands the notes of a term on to what it was rewritten as. */
  inherit(original: Term, rewritten: Term): void {
    if (original === rewritten) return;
    const name = this.names.get(original);
    if (name !== undefined) this.name(rewritten, name);
    const comments = this.comments.get(original);
    if (comments) this.comment(rewritten, comments);
  }
}

export interface Comment {
  /** With its `#` or `//`. */
  readonly text: string;
  /** Its offset in the source, which tells it from another with the same text. */
  readonly start: number;
}
