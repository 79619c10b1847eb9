/** Parsers of Python's three little languages of formats. Each gives null for what CPython rejects. */

/** What follows the colon in `{x:>8.2f}`. */
export interface Spec {
  readonly fill: string | null;
  readonly align: string | null;
  readonly sign: string | null;
  /** `z` */
  readonly dropsNegativeZero: boolean;
  /** `#` */
  readonly isAlternate: boolean;
  /** A `0` before the width. */
  readonly isZeroPadded: boolean;
  readonly width: number;
  readonly grouping: string | null;
  readonly precision: number | null;
  readonly type: string | null;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([a-zA-Z%])?$/su;

export function parseSpec(source: string): Spec | null {
  const match = SPEC.exec(source);
  if (!match) return null;
  const [, fill, align, sign, z, alternate, zero, width, grouping, precision, type] = match;
  return {
    fill: fill ?? null,
    align: align ?? null,
    sign: sign ?? null,
    dropsNegativeZero: z !== undefined,
    isAlternate: alternate !== undefined,
    isZeroPadded: zero !== undefined,
    width: Number(width ?? 0),
    grouping: grouping ?? null,
    precision: precision === undefined ? null : Number(precision),
    type: type ?? null,
  };
}

/** `{name.attribute[key]!r:spec}` in the text of `str.format`. */
export interface Field {
  /** A position or a keyword. */
  readonly argument: number | string;
  readonly path: readonly ({ readonly attribute: string } | { readonly key: number | string })[];
  readonly conversion: string | null;
  readonly spec: Template;
}

export type Template = readonly (string | Field)[];

const FIELD =
  /\{([^.[!:{}]*)((?:\.[^.[!:{}]+|\[[^\]{}]+\])*)(?:!([sra]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}/y;

function numberOrName(name: string): number | string {
  return /^\d+$/.test(name) ? Number(name) : name;
}

export function parseTemplate(source: string): Template | null {
  const counts = { automatic: 0, manual: 0 };

  const fieldOf = ([
    ,
    name = "",
    steps = "",
    conversion,
    inner = "",
  ]: RegExpExecArray): Field | null => {
    const argument = name === "" ? counts.automatic++ : numberOrName(name);
    if (name !== "" && typeof argument === "number") counts.manual++;
    const path = Array.from(
      steps.matchAll(/\.([^.[]+)|\[([^\]]+)\]/g),
      ([, attribute, key = ""]) => (attribute ? { attribute } : { key: numberOrName(key) }),
    );
    const spec = partsOf(inner);
    return spec && { argument, path, conversion: conversion ?? null, spec };
  };

  const partsOf = (whole: string): Template | null => {
    const parts: (string | Field)[] = [];
    for (let at = 0; at < whole.length;) {
      const plain = /^(?:[^{}]+|\{\{|\}\})/.exec(whole.slice(at))?.[0];
      FIELD.lastIndex = at;
      const match = plain ? null : FIELD.exec(whole);
      const part = match ? fieldOf(match) : plain?.replace(/([{}])\1/, "$1");
      if (!part) return null;
      parts.push(part);
      at += (plain ?? match?.[0] ?? "").length;
    }
    return parts;
  };

  const template = partsOf(source);
  return counts.automatic > 0 && counts.manual > 0 ? null : template;
}

/** `%(key)-8.2f`. */
export interface Directive {
  readonly key: string | null;
  readonly flags: string;
  readonly width: number | "*";
  readonly precision: number | "*" | null;
  readonly type: string;
}

const PERCENT_PART =
  /([^%]+|%%)|%(?:\(([^()]*)\))?([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?[hlL]?([diouxXeEfFgGcrsa])|%/g;

export function parsePercent(source: string): (string | Directive)[] | null {
  const parts: (string | Directive)[] = [];
  const amount = (digits: string): number | "*" => (digits === "*" ? digits : Number(digits));
  for (const [, plain, key, flags = "", width = "", precision, type] of source.matchAll(
    PERCENT_PART,
  )) {
    if (plain) {
      parts.push(plain === "%%" ? "%" : plain);
    } else if (type) {
      const places = precision === undefined ? null : amount(precision);
      parts.push({ key: key ?? null, flags, width: amount(width), precision: places, type });
    } else {
      return null;
    }
  }
  return parts;
}
