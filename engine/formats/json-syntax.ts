/**
 * JSON as Spark reads it. `JSON.parse` would lose the digits of a long number, the order and
 * repeats of keys, and would refuse single quotes and NaN.
 */

export type Json =
  | null
  | boolean
  | string
  | { readonly numeral: string }
  | { readonly items: readonly Json[] }
  | { readonly entries: readonly (readonly [string, Json])[] };

export interface JsonDialect {
  /** NaN and Infinity, bare. */
  readonly nonNumeric: boolean;
  /** Control characters in a string, unescaped. */
  readonly rawControls: boolean;
  /** Anything after the first value, which Spark ignores. */
  readonly trailingText: boolean;
}

const MAX_DEPTH = 1000;
const BLANKS = /[ \t\r\n]*/y;
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y;
const NUMERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const NON_NUMERIC = /(?:NaN|[+-]?Infinity|[+-]INF)\b/y;
const KEYWORD = /(?:true|false|null)\b/y;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** Each method gives undefined on malformed text. */
class JsonReader {
  private offset = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: JsonDialect,
  ) {}

  document(): Json | undefined {
    const json = this.value(0);
    this.take(BLANKS);
    return this.dialect.trailingText || this.offset === this.text.length ? json : undefined;
  }

  private value(depth: number): Json | undefined {
    if (depth > MAX_DEPTH) return undefined;
    if (this.accept("[")) {
      const items = this.list("]", () => this.value(depth + 1));
      return items && { items };
    }
    if (this.accept("{")) {
      const entries = this.list("}", () => this.entry(depth + 1));
      return entries && { entries };
    }
    const numeral =
      this.take(NUMERAL) ?? (this.dialect.nonNumeric ? this.take(NON_NUMERIC) : undefined);
    if (numeral !== undefined) return { numeral };
    const keyword = this.take(KEYWORD);
    return keyword === undefined ? this.string() : keyword === "null" ? null : keyword === "true";
  }

  private entry(depth: number): [string, Json] | undefined {
    this.take(BLANKS);
    const key = this.string();
    const value = key !== undefined && this.accept(":") ? this.value(depth) : undefined;
    return key === undefined || value === undefined ? undefined : [key, value];
  }

  private list<Item>(close: string, read: () => Item | undefined): Item[] | undefined {
    const items: Item[] = [];
    if (this.accept(close)) return items;
    do {
      const item = read();
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.accept(","));
    return this.accept(close) ? items : undefined;
  }

  private string(): string | undefined {
    const body = this.take(STRING)?.slice(1, -1);
    if (body === undefined || (!this.dialect.rawControls && /[^ -\uffff]/.test(body)))
      return undefined;
    if (!body.includes("\\")) return body;
    const escape = /\\(u[\da-fA-F]{4}|["'\\/bfnrt])/g;
    if (body.replace(escape, "").includes("\\")) return undefined;
    return body.replace(escape, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
  }

  private accept(symbol: string): boolean {
    this.take(BLANKS);
    const isNext = this.text[this.offset] === symbol;
    if (isNext) this.offset++;
    return isNext;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0];
    this.offset += found?.length ?? 0;
    return found;
  }
}

/** Undefined if the text is malformed. */
export function parseJson(text: string, dialect: JsonDialect): Json | undefined {
  return new JsonReader(text, dialect).document();
}

export function itemsOf(json: Json | undefined): readonly Json[] | undefined {
  return json && typeof json === "object" && "items" in json ? json.items : undefined;
}

export function entriesOf(
  json: Json | undefined,
): readonly (readonly [string, Json])[] | undefined {
  return json && typeof json === "object" && "entries" in json ? json.entries : undefined;
}

export function numeralOf(json: Json): string | undefined {
  return json && typeof json === "object" && "numeral" in json ? json.numeral : undefined;
}

export function quoteJson(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(....)|.)/g, (escape, digits?: string) =>
    digits ? `\\u${digits.toUpperCase()}` : escape,
  );
}
