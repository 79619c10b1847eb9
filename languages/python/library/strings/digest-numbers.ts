/** `int(digest, 16)`, which on most rows needs more than 64 bits. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { applyIdiom, call, cast, integer } from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import { argOf, type Idiom, isCall, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT, decimalOf, STRING } from "../../../../engine/types.js";
import { present } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { PyObject } from "../domain.js";
import { EMPTY, nowhere, ONE, parametersOf } from "./shared.js";

/** This many hexadecimal digits always fit in a long. */
const CHUNK = 15;
const MODULI = { least: 1n, most: 10n ** 18n };

function valueOf(digits: Term): Term {
  return call("conv", digits, integer(16), integer(10));
}

const FROM_HEX: Idiom = {
  name: "from_hex",
  doc: "The number that up to 15 hexadecimal digits stand for.",
  parameters: parametersOf({ digits: STRING }),
  nullWhere: nowhere,
  expand: ([digits = EMPTY]) => cast(valueOf(digits), BIGINT),
};

function remainderIdiom(length: number): Idiom {
  return {
    name: `hex${length}_modulo`,
    doc: `int(digits, 16) % n for ${length} digits, a part at a time so that nothing overflows.`,
    parameters: parametersOf({ digits: STRING, n: BIGINT }),
    nullWhere: nowhere,
    expand([digits = EMPTY, n = ONE], local) {
      let rest: Term | null = null;
      for (let start = 0; start < length; start += CHUNK) {
        const count = Math.min(CHUNK, length - start);
        const part = call("substring", digits, integer(start + 1), integer(count));
        const low = cast(valueOf(part), decimalOf(19, 0));
        const whole: Term = rest
          ? call("+", call("*", rest, integer(16n ** BigInt(count))), low)
          : low;
        rest = local("rest", cast(call("%", whole, n), decimalOf(18, 0)));
      }
      return cast(rest ?? n, BIGINT);
    },
  };
}

export function isDigest(term: Term): boolean {
  return isCall(term, "md5", "sha1", "sha2");
}

/** The number of digits in a digest, or in a fixed part of one. */
function digitsIn(term: Term): number | null {
  if (isCall(term, "md5")) return 32;
  if (isCall(term, "sha1")) return 40;
  if (isCall(term, "sha2")) return Number(integerOf(argOf(term, 1))) / 4;
  if (!isCall(term, "substring", "substr", "left", "right")) return null;
  const whole = digitsIn(argOf(term, 0));
  const numbers = term.args.slice(1).map(integerOf);
  if (whole === null || numbers.some((each) => each === null || each < 1n)) return null;
  const [first = 1, count = whole] = numbers.map(Number);
  return isCall(term, "left", "right")
    ? Math.min(first, whole)
    : Math.min(count, whole - first + 1);
}

export function digestAsInteger(digits: Term, base: bigint, run: Run): Value {
  const length = base === 16n ? digitsIn(digits) : null;
  const reason = "it reads a digest as an integer, which may need more than 64 bits";
  if (length === null || length < 1) return run.refuseLater(reason, applyIdiom(FROM_HEX, digits));
  if (length <= CHUNK) return applyIdiom(FROM_HEX, digits);
  const number: PyObject = {
    kind: "native",
    name: "integer of more than 64 bits",
    truth: () => refuse(reason),
    operate(operator, [left, right], now) {
      const isRemainder = operator === "%" && left === number && isOfClass(right, "int");
      if (!isRemainder || !isWithin(rangeOf(right), MODULI)) refuse(reason);
      return applyIdiom(remainderIdiom(length), digits, present(right, now));
    },
  };
  return number;
}
