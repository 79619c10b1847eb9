import type { Expression } from "./expression.js";

/** A copy of the expression with each direct child replaced. */
export function mapChildren(
  expression: Expression,
  replace: (child: Expression) => Expression,
): Expression {
  switch (expression.kind) {
    case "column":
    case "literal":
    case "variable":
      return expression;
    case "call":
    case "udf":
      return { ...expression, args: expression.args.map((arg) => replace(arg)) };
    case "cast":
    case "field":
    case "alias":
      return { ...expression, operand: replace(expression.operand) };
    case "star":
      return { ...expression, operand: expression.operand && replace(expression.operand) };
    case "lambda":
      return { ...expression, body: replace(expression.body) };
    case "struct":
      return {
        ...expression,
        fields: expression.fields.map(({ name, value }) => ({ name, value: replace(value) })),
      };
    case "case":
      return {
        ...expression,
        branches: expression.branches.map((b) => ({
          when: replace(b.when),
          then: replace(b.then),
        })),
        otherwise: expression.otherwise && replace(expression.otherwise),
      };
  }
}

export function childrenOf(expression: Expression): Expression[] {
  const children: Expression[] = [];
  mapChildren(expression, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** The name that a column, a field or an alias passes on. */
export function givenName(expression: Expression): string | undefined {
  const { kind } = expression;
  return kind === "column" || kind === "field" || kind === "alias" ? expression.name : undefined;
}

export function structExpression(values: readonly Expression[]): Expression {
  const fields = values.map((value, index) => ({
    name: givenName(value) ?? `col${index + 1}`,
    value,
  }));
  return { kind: "struct", fields };
}
