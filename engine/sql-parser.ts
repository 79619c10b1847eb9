/** Reads one expression in Spark SQL: what `toSql()` prints, and the common forms beside it. */

import { textToDate } from "./casts/from-text.js";
import { readDataType, supportedType } from "./ddl.js";
import type { Datum, Expression } from "./expression.js";
import { literalOf } from "./literals.js";
import { Scanner } from "./scanner.js";
import { structExpression } from "./traversal.js";
import { BINARY, DATE, decimalOf, DOUBLE, FLOAT, TIMESTAMP } from "./types.js";
import type { DataType, IntegralKind } from "./types.js";
import { digitCount, parseScaled, rescale } from "./values/decimal.js";
import type { Scaled } from "./values/decimal.js";
import { INTEGRAL_RANGES } from "./values/numbers.js";

const NUMBER = /-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?!\w)/iy;
const LAMBDA_HEAD = /(?:\w+|`[^`]*`|\(\s*(?:\w+|`[^`]*`)(?:\s*,\s*(?:\w+|`[^`]*`))*\s*\))\s*->/y;
const COMPARISON = /<=>|<>|!=|==|<=|>=|[=<>]/y;

/** From the loosest to the tightest. */
const ARITHMETIC_LEVELS = [/\|(?!\|)/y, /\^/y, /&/y, /[+-]|\|\|/y, /[*/%]|div\b/iy];

const INTEGRAL_SUFFIXES: Readonly<Record<string, readonly IntegralKind[]>> = {
  "": ["int", "bigint"],
  y: ["tinyint"],
  s: ["smallint"],
  l: ["bigint"],
};

function call(name: string, ...args: Expression[]): Expression {
  return { kind: "call", name, args };
}

function literal(value: Datum, type: DataType): Expression {
  return { kind: "literal", value, type };
}

class Parser {
  private variables: readonly string[] = [];

  constructor(private readonly scanner: Scanner) {}

  named(): Expression {
    const operand = this.expression();
    return this.scanner.accept("as") ? { kind: "alias", operand, name: this.name() } : operand;
  }

  private name(): string {
    return this.scanner.name() ?? this.scanner.fail("Expected a name");
  }

  private expression(): Expression {
    let left = this.conjunction();
    while (this.scanner.accept("or")) left = call("or", left, this.conjunction());
    return left;
  }

  private conjunction(): Expression {
    let left = this.negation();
    while (this.scanner.accept("and")) left = call("and", left, this.negation());
    return left;
  }

  private negation(): Expression {
    return this.scanner.accept("not") ? call("not", this.negation()) : this.predicate();
  }

  private predicate(): Expression {
    const { scanner } = this;
    const left = this.comparison();
    if (scanner.accept("is")) {
      const name = scanner.accept("not") ? "isnotnull" : "isnull";
      scanner.expect("null");
      return call(name, left);
    }
    if (!scanner.accept("not")) return this.test(left) ?? left;
    return call("not", this.test(left) ?? scanner.fail("Expected IN, BETWEEN or LIKE"));
  }

  private test(left: Expression): Expression | undefined {
    const keyword = this.scanner.match(/(?:in|between|[ir]?like)\b/iy)?.toLowerCase();
    if (keyword === undefined) return undefined;
    if (keyword === "in") {
      this.scanner.expect("(");
      return call("in", left, ...this.arguments());
    }
    const right = this.comparison();
    if (keyword !== "between") return call(keyword, left, right);
    this.scanner.expect("and");
    return call("and", call(">=", left, right), call("<=", left, this.comparison()));
  }

  private comparison(): Expression {
    let left = this.arithmetic(0);
    for (let symbol; (symbol = this.scanner.match(COMPARISON));) {
      const isNegated = symbol === "<>" || symbol === "!=";
      left = call(isNegated || symbol === "==" ? "=" : symbol, left, this.arithmetic(0));
      if (isNegated) left = call("not", left);
    }
    return left;
  }

  private arithmetic(level: number): Expression {
    const operators = ARITHMETIC_LEVELS[level];
    if (!operators) return this.unary();
    let left = this.arithmetic(level + 1);
    for (let symbol; (symbol = this.scanner.match(operators));) {
      left = call(
        symbol === "||" ? "concat" : symbol.toLowerCase(),
        left,
        this.arithmetic(level + 1),
      );
    }
    return left;
  }

  private unary(): Expression {
    const { scanner } = this;
    const number = scanner.match(NUMBER);
    if (number !== undefined) return this.number(number);
    if (scanner.accept("-")) return call("negative", this.unary());
    if (scanner.accept("~")) return call("~", this.unary());
    if (scanner.accept("+")) return this.unary();
    let operand = this.primary();
    for (;;) {
      if (scanner.accept("[")) {
        operand = call("[]", operand, this.expression());
        scanner.expect("]");
      } else if (!scanner.accept(".")) {
        return operand;
      } else {
        const isStar = scanner.accept("*");
        operand = isStar
          ? { kind: "star", operand }
          : { kind: "field", operand, name: this.name() };
      }
    }
  }

  private number(token: string): Expression {
    const [, digits = "", suffix = ""] = /^(.*?)(bd|[lsydf])?$/.exec(token.toLowerCase()) ?? [];
    if (suffix === "f") return literal(Math.fround(Number(digits)), FLOAT);
    if (suffix === "d" || (suffix === "" && digits.includes("e"))) {
      return literal(Number(digits), DOUBLE);
    }
    for (const kind of /^-?\d+$/.test(digits) ? (INTEGRAL_SUFFIXES[suffix] ?? []) : []) {
      const [least, most] = INTEGRAL_RANGES[kind];
      const value = BigInt(digits);
      if (value < least || value > most) continue;
      return literal(kind === "bigint" ? value : Number(value), { kind });
    }
    const exact = parseScaled(digits) as Scaled;
    const scale = Math.max(0, exact.scale);
    const precision = Math.max(digitCount(exact.unscaled) + scale - exact.scale, scale);
    if (precision > 38 || (suffix !== "" && suffix !== "bd")) {
      this.scanner.fail("The number does not fit its type", this.scanner.offset - token.length);
    }
    return literal(rescale(exact.unscaled, exact.scale, scale), decimalOf(precision, scale));
  }

  private primary(): Expression {
    const { scanner } = this;
    const text = scanner.string();
    if (text !== undefined) return literalOf(text);
    if (scanner.accept("*")) return { kind: "star", operand: null };
    if (scanner.accept("(")) {
      const inner = this.expression();
      scanner.expect(")");
      return inner;
    }
    if (scanner.accept("null")) return literalOf(null);
    if (scanner.accept("true")) return literalOf(true);
    if (scanner.accept("false")) return literalOf(false);
    if (scanner.accept("case")) return this.branches();
    const prefix = scanner.match(/(?:date\s*|timestamp\s*|x)(?=['"])/iy);
    if (prefix !== undefined) return this.typedLiteral(prefix.trim().toLowerCase());
    const name = scanner.name() ?? scanner.fail("Expected an expression");
    if (scanner.accept("(")) return this.functionCall(name.toLowerCase());
    const variable = this.variables.findLast((v) => v.toLowerCase() === name.toLowerCase());
    return variable ? { kind: "variable", name: variable } : { kind: "column", name };
  }

  private typedLiteral(prefix: string): Expression {
    const { scanner } = this;
    const start = scanner.offset;
    const text = scanner.string() ?? scanner.fail("Expected the end of the string");
    if (prefix === "date")
      return literal(textToDate(text) ?? scanner.fail("Bad date", start), DATE);
    if (prefix === "timestamp") {
      // A cast, since the time zone is not known yet.
      return { kind: "cast", operand: literalOf(text), type: TIMESTAMP, lenient: false };
    }
    if (!/^(?:[\da-f]{2})*$/i.test(text)) scanner.fail("Expected pairs of hex digits", start);
    return literal(Buffer.from(text, "hex"), BINARY);
  }

  private branches(): Expression {
    const { scanner } = this;
    const subject = scanner.match(/(?=when\b)/iy) === undefined ? this.expression() : undefined;
    const branches = [];
    scanner.expect("when");
    do {
      const test = this.expression();
      scanner.expect("then");
      branches.push({ when: subject ? call("=", subject, test) : test, then: this.expression() });
    } while (scanner.accept("when"));
    const otherwise = scanner.accept("else") ? this.expression() : null;
    scanner.expect("end");
    return { kind: "case", branches, otherwise };
  }

  private functionCall(name: string): Expression {
    const { scanner } = this;
    if (name === "struct") return structExpression(this.arguments());
    if (name === "count" && scanner.accept("distinct")) {
      return call("count_distinct", ...this.arguments());
    }
    if (name !== "cast" && name !== "try_cast") return call(name, ...this.arguments());
    const operand = this.expression();
    scanner.expect("as");
    const type = supportedType(readDataType(scanner));
    scanner.expect(")");
    return { kind: "cast", operand, type, lenient: name === "try_cast" };
  }

  /** After the opening parenthesis. */
  private arguments(): Expression[] {
    const args: Expression[] = [];
    if (this.scanner.accept(")")) return args;
    do args.push(this.lambda() ?? this.named());
    while (this.scanner.accept(","));
    this.scanner.expect(")");
    return args;
  }

  private lambda(): Expression | undefined {
    const head = this.scanner.match(LAMBDA_HEAD);
    if (head === undefined) return undefined;
    const parameters = Array.from(head.matchAll(/`([^`]*)`|\w+/g), (match) => match[1] ?? match[0]);
    const outer = this.variables;
    this.variables = [...outer, ...parameters];
    const body = this.expression();
    this.variables = outer;
    return { kind: "lambda", parameters, body };
  }
}

export function parseExpression(sql: string): Expression {
  const scanner = new Scanner(sql);
  const expression = new Parser(scanner).named();
  scanner.expectEnd();
  return expression;
}
