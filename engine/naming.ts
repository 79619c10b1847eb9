import { printerOf } from "./casts/to-text.js";
import type { Expression } from "./expression.js";
import { DEFAULT_SETTINGS } from "./settings.js";
import { INFIX_OPERATORS } from "./sql.js";
import { givenName } from "./traversal.js";
import { typeToDdl } from "./types.js";

function describeCall(name: string, args: readonly string[]): string {
  const [first = "", ...rest] = args;
  if (INFIX_OPERATORS.has(name)) {
    return `(${args.join(` ${name === "div" ? name : name.toUpperCase()} `)})`;
  }
  const special = new Map([
    ["not", `(NOT ${first})`],
    ["isnull", `(${first} IS NULL)`],
    ["isnotnull", `(${first} IS NOT NULL)`],
    ["in", `(${first} IN (${rest.join(", ")}))`],
    ["[]", `${first}[${rest.join()}]`],
    ["count_distinct", `count(DISTINCT ${args.join(", ")})`],
  ]);
  return special.get(name) ?? `${name}(${args.join(", ")})`;
}

/** The expression as Spark writes it in a generated name. It is for reading, not for parsing. */
function describe(expression: Expression): string {
  switch (expression.kind) {
    case "column":
    case "variable":
      return expression.name;
    case "literal": {
      const { value, type } = expression;
      return value === null ? "NULL" : printerOf(type, DEFAULT_SETTINGS, "show")(value);
    }
    case "call":
      return describeCall(expression.name, expression.args.map(describe));
    case "udf":
      return `${expression.udf.name}(${expression.args.map(describe).join(", ")})`;
    case "cast": {
      const target = typeToDdl(expression.type).toUpperCase();
      return `${expression.lenient ? "TRY_" : ""}CAST(${describe(expression.operand)} AS ${target})`;
    }
    case "case": {
      const parts = expression.branches.map(
        (branch) => `WHEN ${describe(branch.when)} THEN ${describe(branch.then)}`,
      );
      if (expression.otherwise) parts.push(`ELSE ${describe(expression.otherwise)}`);
      return `CASE ${parts.join(" ")} END`;
    }
    case "field":
      return `${describe(expression.operand)}.${expression.name}`;
    case "struct":
      return `struct(${expression.fields.map((field) => describe(field.value)).join(", ")})`;
    case "lambda":
      return `(${expression.parameters.join(", ")}) -> ${describe(expression.body)}`;
    case "alias":
      return `${describe(expression.operand)} AS ${expression.name}`;
    case "star":
      return expression.operand ? `${describe(expression.operand)}.*` : "*";
  }
}

/** The name that `select` gives an expression. A field and a cast column keep theirs. */
export function columnName(expression: Expression): string {
  let operand: Expression = expression;
  while (operand.kind === "cast") operand = operand.operand;
  return givenName(operand) ?? describe(expression);
}
