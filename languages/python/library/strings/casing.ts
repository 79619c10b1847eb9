/** Upper, lower and title case. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { applyIdiom, call, caseOf, integer, text, when } from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import { recased } from "../../../../compiler/simplify/text.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { take } from "../arguments.js";
import type { Domain, Method } from "../domain.js";
import {
  allMatches,
  EMPTY,
  isAsciiAssumed,
  lengthOf,
  matches,
  ONE,
  nowhere,
  parametersOf,
  replaceMatches,
} from "./shared.js";

export const LOWERCASE_LETTERS = "abcdefghijklmnopqrstuvwxyz";
export const UPPERCASE_LETTERS = LOWERCASE_LETTERS.toUpperCase();

/** The inside of a Java character class. */
export const CASED = String.raw`\p{IsLowercase}\p{IsUppercase}\p{Lt}`;
/** What Unicode passes over when it asks whether a sigma ends a word. */
const CASE_IGNORABLE = String.raw`\p{Mn}\p{Me}\p{Cf}\p{Lm}\p{Sk}'.:\xb7\u0387\u055f\u05f4\u2018\u2019\u2024\u2027\ufe13\ufe52\ufe55\uff07\uff0e\uff1a`;

/** The letters whose title case is not their upper case, by how it is made. */
const DOUBLE_LETTERS = String.raw`[ß\u01c4-\u01cc\u01f1-\u01f3\u0587\ufb00-\ufb17]`;
const OWN_TITLES = String.raw`[\u10d0-\u10ff\u1f80-\u1faf\u1fb3\u1fbc\u1fc3\u1fcc\u1ff3\u1ffc]`;
const ACCENTED_IOTAS = String.raw`[\u1fb2\u1fb4\u1fb7\u1fc2\u1fc4\u1fc7\u1ff2\u1ff4\u1ff7]`;

const PARAMETERS = parametersOf({ text: STRING });

const CAPITALIZE: Idiom = {
  name: "capitalize",
  doc: "Python's str.capitalize, which puts the first letter in title case: ß is Ss.",
  parameters: PARAMETERS,
  nullWhere: nowhere,
  expand([value = EMPTY], local) {
    const first = local("first", call("substring", value, ONE, ONE));
    const upper = local("upper", call("upper", first));
    const head = caseOf(
      [
        { when: call("<", first, text("ß")), then: upper },
        { when: matches(first, DOUBLE_LETTERS), then: call("initcap", upper) },
        { when: matches(first, OWN_TITLES), then: call("initcap", first) },
        { when: matches(first, ACCENTED_IOTAS), then: replaceMatches(upper, ".$", "\u0345") },
      ],
      upper,
    );
    const start = call("+", lengthOf(call("lower", first)), ONE);
    // Spark would skip an `upper` that came straight before this `lower`.
    const whole = local("whole", call("substr", value, ONE));
    const tail = call("substr", call("lower", whole), start);
    return call("concat", local("head", head), local("tail", tail));
  },
};

function capitalizeAscii(value: Term): Term {
  const head = call("upper", call("substring", value, ONE, ONE));
  return call("concat", head, call("lower", call("substr", value, integer(2))));
}

function joinEach(words: Term, change: (word: Term) => Term): Term {
  return call("array_join", overElements("transform", words, "word", change), EMPTY);
}

/** `initcap` is several times faster, and right where every word follows a space. */
function titleAscii(value: Term, local: (name: string, term: Term) => Term): Term {
  const pieces = local("pieces", allMatches(value, "[A-Za-z]*[^A-Za-z]*"));
  const isMixed = matches(value, "[^ A-Za-z][A-Za-z]");
  return when(isMixed, joinEach(pieces, capitalizeAscii), call("initcap", value));
}

const TITLE: Idiom = {
  name: "title",
  doc: "Python's str.title, where any non-letter starts a word, not just a space.",
  parameters: PARAMETERS,
  nullWhere: nowhere,
  expand([value = EMPTY], local) {
    const innerSigma = `Σ(?<=[${CASED}]Σ)(?=[${CASE_IGNORABLE}]+[${CASED}])`;
    const settled = replaceMatches(value, innerSigma, "σ");
    const words = allMatches(local("settled", settled), `[${CASED}]*[^${CASED}]*`);
    const general = joinEach(local("words", words), (word) => applyIdiom(CAPITALIZE, word));
    const isAscii = call("=", call("octet_length", value), lengthOf(value));
    return when(isAscii, local("plain", titleAscii(value, local)), general);
  },
};

const TITLE_ASCII: Idiom = {
  name: "title_ascii",
  doc: "Python's str.title for ASCII text, where any non-letter starts a word.",
  parameters: PARAMETERS,
  nullWhere: nowhere,
  expand: ([value = EMPTY], local) => titleAscii(value, local),
};

const CASEFOLD: Idiom = {
  name: "casefold",
  doc: "Python's str.casefold, which also spells out ß and ligatures.",
  parameters: PARAMETERS,
  nullWhere: nowhere,
  expand([value = EMPTY], local) {
    // The dotless i stays as it is, and Cherokee folds to upper case.
    const apart = String.raw`\u0131\u13a0-\u13fd\uab70-\uabbf`;
    const pieces = local("pieces", allMatches(value, `[${apart}]|[^${apart}]+`));
    return joinEach(pieces, (piece) => {
      const folded = recased("lower", recased("upper", call("lower", piece)));
      return caseOf(
        [
          { when: call("=", piece, text("\u0131")), then: piece },
          { when: matches(piece, `^[${apart}]`), then: call("upper", piece) },
        ],
        call("replace", folded, text("ς"), text("σ")),
      );
    });
  },
};

export function capitalize(value: Term, run: Run): Term {
  return isAsciiAssumed(run) ? capitalizeAscii(value) : applyIdiom(CAPITALIZE, value);
}

export function withoutArguments(apply: (self: Term, run: Run) => Term): Method {
  return (self, args, run) => {
    take(args);
    return apply(self, run);
  };
}

export const CASING: Domain = {
  methods: {
    str: {
      capitalize: withoutArguments(capitalize),
      casefold: withoutArguments((self, run) =>
        isAsciiAssumed(run) ? call("lower", self) : applyIdiom(CASEFOLD, self),
      ),
      lower: withoutArguments((self) => call("lower", self)),
      swapcase: withoutArguments((self, run) => {
        run.rely("ascii-text");
        const [lower, upper] = [LOWERCASE_LETTERS, UPPERCASE_LETTERS];
        return call("translate", self, text(lower + upper), text(upper + lower));
      }),
      title: withoutArguments((self, run) =>
        applyIdiom(isAsciiAssumed(run) ? TITLE_ASCII : TITLE, self),
      ),
      upper: withoutArguments((self) => call("upper", self)),
    },
  },
};
