/** On which classes CPython defines its operators. */

const PLAIN = "bool int float";
const EXACT = "bool int Decimal";
const INDEXED = "str bytes list tuple Row";
const REAL = `${PLAIN} Decimal`;
const ARITHMETIC = [
  [PLAIN, PLAIN],
  [EXACT, EXACT],
];
const alike = (...classes: string[]): string[][] => classes.map((name) => [name, name]);
const ORDERED = alike(REAL, "str", "bytes", "list", "tuple Row", "set", "date", "datetime");
const BITS = alike("bool int", "set");
export const ANY = "*";

/** The classes of the leading operands on which CPython defines each operator. */
export const DEFINED: Readonly<Record<string, readonly (readonly string[])[]>> = {
  "+": [...ARITHMETIC, ...alike("str", "bytes", "list", "tuple Row")],
  "-": [...ARITHMETIC, ...alike("set", "date", "datetime")],
  "*": [...ARITHMETIC, [INDEXED, "bool int"], ["bool int", INDEXED]],
  "/": ARITHMETIC,
  "//": ARITHMETIC,
  "**": ARITHMETIC,
  "%": [...ARITHMETIC, ["str bytes", ANY]],
  "&": BITS,
  "^": BITS,
  "|": [...BITS, ...alike("dict")],
  "<<": alike("bool int"),
  ">>": alike("bool int"),
  "<": ORDERED,
  "<=": ORDERED,
  ">": ORDERED,
  ">=": ORDERED,
  "~": [["bool int"]],
  ...Object.fromEntries(
    ["neg", "pos", "abs", "round", "floor", "ceil"].map((name) => [name, [[REAL]]]),
  ),
  int: [[`${REAL} str bytes`]],
  float: [[`${REAL} str bytes`]],
  len: [[`${INDEXED} set dict`]],
  in: [[ANY, `${INDEXED} set dict`]],
  "[]": [[`${INDEXED} dict`]],
  "[:]": [[INDEXED]],
  "[]=": [["list dict bytes"]],
};

export function isUndefinedOn(operator: string, operands: readonly string[]): boolean {
  const fits = (classes: readonly string[]): boolean =>
    classes.every((names, i) => names === ANY || names.split(" ").includes(operands[i] ?? ""));
  return DEFINED[operator]?.some(fits) === false;
}
