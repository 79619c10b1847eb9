/** `isdigit` and its kind. */

import { and, applyIdiom, not } from "../../../../compiler/terms/build.js";
import type { Idiom } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import type { Domain, Method } from "../domain.js";
import { CASED, withoutArguments } from "./casing.js";
import { EMPTY, isAsciiAssumed, matches, parametersOf } from "./shared.js";
import { whitespaceClasses } from "./whitespace.js";

/** Java has no class for these: superscripts and circled digits, and the numerals of Chinese. */
const OTHER_DIGITS = String.raw`²³¹\u1369-\u1371\u19da⁰⁴-⁹₀-₉①-⑨⑴-⑼⒈-⒐⓪⓵-⓽⓿❶-❾➀-➈➊-➒\x{10a40}-\x{10a43}\x{10e60}-\x{10e68}\x{11052}-\x{1105a}\x{1f100}-\x{1f10a}`;
const NUMERAL_LETTERS = String.raw`㐅㒃㠪㭍一七万三九二五亖亿什仟仨伍佰億兆兩八六十千卄卅卌叁参參叄四壱壹幺廾廿弌弍弎弐拾捌柒漆玖百肆萬貮貳贰阡陆陌陸零\uf96b\uf973\uf978\uf9b2\uf9d1\uf9d3\uf9fd\x{20001}\x{20064}\x{200e2}\x{20121}\x{2092a}\x{20983}\x{2098c}\x{2099c}\x{20aea}\x{20afd}\x{20b19}\x{22390}\x{22998}\x{23b1b}\x{2626d}\x{2f890}`;

const LOWER = String.raw`\p{IsLowercase}`;
const UPPER = String.raw`\p{IsUppercase}`;

function only(characterClass: string): string {
  return String.raw`^${characterClass}+\z`;
}

function testIdiom(name: string, doc: string, pattern: string): Idiom {
  return {
    name,
    doc,
    parameters: parametersOf({ text: STRING }),
    expand: ([value = EMPTY]) => matches(value, pattern),
  };
}

const IS_DIGIT = testIdiom(
  "isdigit",
  "Python's str.isdigit, which also accepts the likes of ² and ①.",
  only(String.raw`[\p{Nd}${OTHER_DIGITS}]`),
);

const IS_NUMERIC = testIdiom(
  "isnumeric",
  "Python's str.isnumeric, which also accepts the likes of ½ and 五.",
  only(String.raw`[\p{N}${NUMERAL_LETTERS}]`),
);

const IS_TITLE = testIdiom(
  "istitle",
  "Python's str.istitle: capitals start words, and only there.",
  String.raw`(?s)^(?=.*[${UPPER}\p{Lt}])(?!${LOWER}|.*(?:[^${CASED}]${LOWER}|[${CASED}][${UPPER}\p{Lt}]))`,
);

/** The second pattern is the plainer one for ASCII text. */
function test(exact: Idiom | string, plain: string): Method {
  return withoutArguments((self, run) => {
    if (isAsciiAssumed(run)) return matches(self, plain);
    return typeof exact === "string" ? matches(self, exact) : applyIdiom(exact, self);
  });
}

function caseTest(wanted: [exact: string, plain: string], other: [string, string]): Method {
  return withoutArguments((self, run) => {
    const choice = isAsciiAssumed(run) ? 1 : 0;
    return and(matches(self, wanted[choice]), not(matches(self, other[choice])));
  });
}

const DIGITS = only(String.raw`\d`);

export const PREDICATES: Domain = {
  methods: {
    str: {
      isalnum: test(only(String.raw`[\p{L}\p{N}]`), only("[A-Za-z0-9]")),
      isalpha: test(only(String.raw`\p{L}`), only("[A-Za-z]")),
      isascii: withoutArguments((self) => not(matches(self, String.raw`[^\x00-\x7f]`))),
      isdecimal: test(only(String.raw`\p{Nd}`), DIGITS),
      isdigit: test(IS_DIGIT, DIGITS),
      isidentifier: withoutArguments((self, run) => {
        run.rely("ascii-text");
        return matches(self, String.raw`^[A-Za-z_]\w*\z`);
      }),
      islower: caseTest([LOWER, "[a-z]"], [String.raw`[${UPPER}\p{Lt}]`, "[A-Z]"]),
      isnumeric: test(IS_NUMERIC, DIGITS),
      isprintable: withoutArguments((self) => not(matches(self, String.raw`(?! )[\p{C}\p{Z}]`))),
      isspace: withoutArguments((self, run) => matches(self, only(whitespaceClasses(run).space))),
      istitle: withoutArguments((self) => applyIdiom(IS_TITLE, self)),
      isupper: caseTest([UPPER, "[A-Z]"], [String.raw`[${LOWER}\p{Lt}]`, "[a-z]"]),
    },
  },
};
