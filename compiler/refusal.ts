/** A stretch of a source file, in UTF-16 offsets. */
export interface Place {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

/** The search for types throws thousands of these, and nobody reads their stacks. */
export class Stackless extends Error {
  constructor(message: string) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

/**
 * Thrown where no exact rewrite is known. The message completes "This UDF stays: …".
 * Without a place, it gets that of the expression being compiled.
 */
export class Refusal extends Stackless {
  constructor(
    reason: string,
    public place: Place | null = null,
  ) {
    super(reason);
  }
}

/** A refusal that no other type of input would escape, so the search for types stops at it. */
export class Unsupported extends Refusal {}

export function refuse(reason: string, place: Place | null = null): never {
  throw new Refusal(reason, place);
}

export function orRefusal<T>(action: () => T): T | Refusal {
  try {
    return action();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
