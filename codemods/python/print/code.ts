/** Python's precedence, loosest first, as far as Column expressions use it. */
export const LOOSEST = 0;
export const COMPARISON = 1;
export const BITWISE_OR = 2;
export const BITWISE_AND = 3;
export const SUM = 4;
export const PRODUCT = 5;
export const UNARY = 6;
export const ATOM = 7;

/** The text of a Python expression, before it is formatted. */
export interface Code {
  readonly text: string;
  readonly precedence: number;
}

export function atom(text: string): Code {
  return { text, precedence: ATOM };
}

/** The text, in parentheses if it binds less tightly than `precedence`. */
export function operand(code: Code, precedence: number): string {
  return code.precedence < precedence ? `(${code.text})` : code.text;
}

export function invoke(callee: string, ...args: readonly Code[]): Code {
  return atom(`${callee}(${args.map((arg) => arg.text).join(", ")})`);
}

export function method(receiver: Code, name: string, ...args: readonly Code[]): Code {
  return invoke(`${operand(receiver, ATOM)}.${name}`, ...args);
}

/** Source text of the user's, whose precedence is known only where it is a name or a path. */
export function verbatim(text: string): Code {
  const isPath = /^[\p{ID_Continue}.]+(\[[^[\]]*\][\p{ID_Continue}.]*)*$/u.test(text);
  return { text, precedence: isPath ? ATOM : LOOSEST };
}

/** How the place where code is printed spells the names that the code needs. */
export interface Spelling {
  /** A member of `pyspark.sql.functions`. */
  sparkFunction(name: string): string;
  /** One of Python's own, such as `isinstance`. */
  builtin(name: string): string;
  /** The private function that holds an idiom. */
  idiom(name: string): string;
}
