/** Python's whitespace, and stripping. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { applyIdiom, call, not, text } from "../../../../compiler/terms/build.js";
import { argOf, type Idiom, type Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { expectText, take } from "../arguments.js";
import type { Domain, Method } from "../domain.js";
import { EMPTY, matches, parametersOf, unlessNone } from "./shared.js";

const ASCII_WHITESPACE = " \t\n\v\f\r";

/** Every character for which `str.isspace` is true. */
export const WHITESPACE = `${ASCII_WHITESPACE}\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000`;

const WHITESPACE_CLASS = String.raw`\s\x1c-\x1f\x85\p{Z}`;

const TRIMMERS = {
  strip: (value: Term, characters: Term): Term => call("btrim", value, characters),
  lstrip: (value: Term, characters: Term): Term => call("ltrim", characters, value),
  rstrip: (value: Term, characters: Term): Term => call("rtrim", characters, value),
};

type Trimmer = keyof typeof TRIMMERS;

function stripIdiom(name: Trimmer): Idiom {
  return {
    name,
    doc: `Remove what Python's str.${name} does: F.trim removes only spaces.`,
    parameters: parametersOf({ text: STRING }),
    expand: ([value = EMPTY], local) =>
      TRIMMERS[name](value, local("whitespace", text(WHITESPACE))),
    emptyWhere: ([value = EMPTY]) => not(matches(value, `[^${WHITESPACE_CLASS}]`)),
    shorten([inner = EMPTY]) {
      if (inner.kind !== "idiom" || !Object.values(IDIOMS).includes(inner.idiom)) return null;
      return inner.idiom === IDIOMS[name] ? inner : applyIdiom(IDIOMS.strip, argOf(inner, 0));
    },
  };
}

const IDIOMS: Readonly<Record<Trimmer, Idiom>> = {
  strip: stripIdiom("strip"),
  lstrip: stripIdiom("lstrip"),
  rstrip: stripIdiom("rstrip"),
};

export function isPlainWhitespace(run: Run): boolean {
  return run.target.assumptions.has("ascii-whitespace");
}

/** Java's character classes for whitespace, and for all else. */
export function whitespaceClasses(run: Run): { space: string; other: string } {
  if (isPlainWhitespace(run)) return { space: String.raw`\s`, other: String.raw`\S` };
  return { space: `[${WHITESPACE_CLASS}]`, other: `[^${WHITESPACE_CLASS}]` };
}

export function stripWhitespace(name: Trimmer, value: Term, run: Run): Term {
  return isPlainWhitespace(run)
    ? TRIMMERS[name](value, text(ASCII_WHITESPACE))
    : applyIdiom(IDIOMS[name], value);
}

function stripper(name: Trimmer): Method {
  return (self, args, run) =>
    unlessNone(
      take(args, "chars?")[0],
      run,
      () => stripWhitespace(name, self, run),
      (characters) =>
        characters === text(" ")
          ? call(name.replace("strip", "trim"), self)
          : TRIMMERS[name](self, expectText(characters, run)),
    );
}

export const STRIPPING: Domain = {
  methods: {
    str: { lstrip: stripper("lstrip"), rstrip: stripper("rstrip"), strip: stripper("strip") },
  },
};
