/** Filling text to a width. Unlike Spark's `lpad` and `rpad`, Python never cuts it. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  cast,
  integer,
  not,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isInteger, rangeOf } from "../../../../compiler/terms/ranges.js";
import { argOf, type Idiom, isCall, type Term } from "../../../../compiler/terms/term.js";
import { INT, STRING } from "../../../../engine/types.js";
import { expectInteger, expectText, take } from "../arguments.js";
import type { Domain, Method } from "../domain.js";
import { asInt } from "../subscripts.js";
import { EMPTY, lengthOf, ONE, nowhere, parametersOf, ZERO } from "./shared.js";

const TWO = integer(2);
const PARAMETERS = parametersOf({ text: STRING, width: INT, fill: STRING });

function digitsOf(value: Term): { longest: number; isSigned: boolean } | null {
  if (value.kind !== "cast" || !isInteger(argOf(value, 0))) return null;
  const { least, most } = rangeOf(argOf(value, 0));
  return { longest: Math.max(`${least}`.length, `${most}`.length), isSigned: least < 0n };
}

function isNeverCut(value: Term, width: Term): boolean {
  const isSlice =
    isCall(value, "left", "right") || (isCall(value, "substring") && value.args.length === 3);
  const longest = isSlice ? rangeOf(argOf(value, -1)).most : digitsOf(value)?.longest;
  return longest !== undefined && width.kind === "literal" && longest <= (integerOf(width) ?? 0n);
}

function justifier(name: string, pad: "lpad" | "rpad"): Idiom {
  return {
    name,
    doc: `Python's str.${name}, which keeps longer text whole where F.${pad} cuts it.`,
    parameters: PARAMETERS,
    expand: ([value = EMPTY, width = ZERO, fill = EMPTY]) =>
      call(pad, value, call("greatest", lengthOf(value), width), fill),
    shorten: ([value = EMPTY, width = ZERO, fill = EMPTY]) =>
      isNeverCut(value, width) ? call(pad, value, width, fill) : null,
  };
}

export const LJUST = justifier("ljust", "rpad");
export const RJUST = justifier("rjust", "lpad");

function centerer(name: string, doc: string, leansRight: (width: Term) => Term | null): Idiom {
  return {
    name,
    doc,
    parameters: PARAMETERS,
    nullWhere: nowhere,
    expand([value = EMPTY, width = ZERO, fill = EMPTY], local) {
      const margin = local("margin", call("-", width, lengthOf(value)));
      const extra = leansRight(width);
      const half = call("shiftright", extra ? call("+", margin, extra) : margin, ONE);
      const left = local("left", half);
      const right = call("repeat", fill, call("-", margin, left));
      return call("concat", call("repeat", fill, left), value, right);
    },
  };
}

const CENTER = centerer("center", "Python's str.center.", (width) => call("%", width, TWO));
export const ALIGN_CENTER = centerer("align_center", "Python's ^ alignment.", () => null);

export const ZFILL: Idiom = {
  name: "zfill",
  doc: "Python's str.zfill, which puts the zeros after a sign and keeps longer text whole.",
  parameters: parametersOf({ text: STRING, width: INT }),
  nullWhere: nowhere,
  expand([value = EMPTY, width = ZERO], local) {
    const first = local("first", call("substring", value, ONE, ONE));
    const zeros = local("zeros", call("repeat", text("0"), call("-", width, lengthOf(value))));
    return when(
      call("in", first, text("+"), text("-")),
      call("concat", first, zeros, call("substr", value, TWO)),
      call("concat", zeros, value),
    );
  },
  shorten: ([value = EMPTY, width = ZERO]) =>
    digitsOf(value)?.isSigned === false && isNeverCut(value, width)
      ? call("lpad", value, width, text("0"))
      : null,
};

function widthOf(value: Value, run: Run): Term {
  const width = expectInteger(value, run);
  return rangeOf(width).least >= 0n
    ? asInt(width)
    : cast(call("greatest", asInt(width), ZERO), INT);
}

function filler(idiom: Idiom): Method {
  return (self, args, run) => {
    const [width, given = text(" ")] = take(args, "width", "fillchar?");
    const room = widthOf(width, run);
    const fill = expectText(given, run);
    run.throwIf(not(call("=", lengthOf(fill), ONE)), "TypeError");
    return applyIdiom(idiom, self, room, fill);
  };
}

export const PADDING: Domain = {
  methods: {
    str: {
      center: filler(CENTER),
      ljust: filler(LJUST),
      rjust: filler(RJUST),
      zfill: (self, args, run) => applyIdiom(ZFILL, self, widthOf(take(args, "width")[0], run)),
    },
  },
};
