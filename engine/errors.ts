/** An expression or a plan that Spark would refuse before it runs: a wrong type or name. */
export class AnalysisError extends Error {
  override readonly name = "AnalysisError";
}

/** A failure on some row's values, where Spark would raise too. */
export class EvaluationError extends Error {
  override readonly name = "EvaluationError";
}

/** Text that is not valid DDL or SQL. */
export class ParseError extends Error {
  override readonly name = "ParseError";

  constructor(
    readonly problem: string,
    text: string,
    readonly offset: number,
  ) {
    super(`${problem} at offset ${offset} of ${JSON.stringify(text)}`);
  }
}

export function fail(message: string): never {
  throw new EvaluationError(message);
}

/** How most built-ins treat bad input: an error in ANSI mode, and NULL without it. */
export function failOrNull(ansi: boolean, message: string): null {
  return ansi ? fail(message) : null;
}
