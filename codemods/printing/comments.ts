import type { Comment, Notes } from "../../compiler/terms/notes.js";
import { branchesOf, isNullLiteral, type Term } from "../../compiler/terms/term.js";

/** Hands out each comment of the source once. */
export class CommentPool {
  private readonly unplaced: Map<number, Comment>;

  constructor(
    comments: readonly Comment[],
    private readonly notes: Notes,
  ) {
    this.unplaced = new Map(comments.map((comment) => [comment.start, comment]));
  }

  take(...terms: Term[]): Comment[] {
    const noted = terms.flatMap((term) => this.notes.commentsOn(term));
    const taken = noted.flatMap(({ start }) => {
      const comment = this.unplaced.get(start);
      this.unplaced.delete(start);
      return comment ?? [];
    });
    return inSourceOrder(taken);
  }

  /** The comments of each branch of a `case`, and last those of its `otherwise`. */
  takeBranches(term: Term): Comment[][] {
    const { branches, otherwise } = branchesOf(term);
    // A value that two branches give can't tell which of them a comment was about.
    const own = (value: Term): Term[] =>
      term.args.indexOf(value) === term.args.lastIndexOf(value) ? [value] : [];
    return [
      ...branches.map(({ when, then }) => this.take(when, ...own(then))),
      isNullLiteral(otherwise) ? [] : this.take(...own(otherwise)),
    ];
  }

  takeRest(): Comment[] {
    const rest = inSourceOrder([...this.unplaced.values()]);
    this.unplaced.clear();
    return rest;
  }
}

function inSourceOrder(comments: readonly Comment[]): Comment[] {
  return comments.toSorted((a, b) => a.start - b.start);
}
