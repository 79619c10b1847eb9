/** The module `re`. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, integer, text } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { constantInteger, constantText, expectText, take } from "../arguments.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { iteratorOver } from "../iteration.js";
import { split, substitute } from "./edits.js";
import { eachFound, firstMatch, type Found, groupNumbers, matchObject } from "./matches.js";
import { FLAGS, parsePattern } from "./parse.js";
import { atStart, type Compiled, groupTexts, overWhole, translate } from "./searches.js";

interface PatternObject extends PyObject {
  readonly compiled: Compiled;
}

/** A method of a pattern, which is also a function of the module, between `pattern` and `flags`. */
interface Operation {
  readonly parameters: readonly string[];
  readonly apply: (pattern: Compiled, args: readonly (Value | undefined)[], run: Run) => Value;
}

const FLAG_NAMES: Readonly<Record<string, number>> = {
  A: FLAGS.a,
  ASCII: FLAGS.a,
  DOTALL: FLAGS.s,
  I: FLAGS.i,
  IGNORECASE: FLAGS.i,
  M: FLAGS.m,
  MULTILINE: FLAGS.m,
  NOFLAG: 0,
  S: FLAGS.s,
  U: FLAGS.u,
  UNICODE: FLAGS.u,
  VERBOSE: FLAGS.x,
  X: FLAGS.x,
};

function numberOr0(value: Value | undefined, what: string, run: Run): number {
  return value ? Number(constantInteger(value, what, run)) : 0;
}

function subjectOf(value: Value | undefined, run: Run): Term {
  return expectText(value ?? refuse("this call lacks an argument"), run);
}

function onText(apply: (pattern: Compiled, subject: Term, run: Run) => Value): Operation {
  return {
    parameters: ["=string"],
    apply: (pattern, [subject], run) => apply(pattern, subjectOf(subject, run), run),
  };
}

function findAll(pattern: Compiled, subject: Term, run: Run): Value {
  if (pattern.groupCount <= 1) return groupTexts(pattern, subject, pattern.groupCount, run);
  const groups = (found: Found): Value => sequence("tuple", groupNumbers(pattern).map(found.text));
  return eachFound(pattern, subject, groups, run);
}

function findEach(pattern: Compiled, subject: Term, run: Run): Value {
  const match = (found: Found): Value => matchObject(pattern, found, subject);
  return iteratorOver(eachFound(pattern, subject, match, run), run);
}

const sub: Operation = {
  parameters: ["=repl", "=string", "=count?"],
  apply: (pattern, [replacement = text(""), subject, count], run) =>
    substitute(
      pattern,
      replacement,
      subjectOf(subject, run),
      numberOr0(count, "the count", run),
      run,
    ),
};

const OPERATIONS: Readonly<Record<string, Operation>> = {
  findall: onText(findAll),
  finditer: onText(findEach),
  fullmatch: onText((pattern, subject, run) => firstMatch(overWhole(pattern), subject, run)),
  match: onText((pattern, subject, run) => firstMatch(atStart(pattern), subject, run)),
  search: onText(firstMatch),
  split: {
    parameters: ["=string", "=maxsplit?"],
    apply: (pattern, [subject, most], run) =>
      split(pattern, subjectOf(subject, run), numberOr0(most, "`maxsplit`", run), run),
  },
  sub,
  subn: {
    parameters: ["=repl", "=string", "=count?"],
    apply: (pattern, args, run) => {
      if (numberOr0(args[2], "the count", run)) refuse("`subn` with a count has no translation");
      const count = call(
        "regexp_count",
        subjectOf(args[1], run),
        translate(pattern, run, true).term,
      );
      return sequence("tuple", [sub.apply(pattern, args, run), count]);
    },
  },
};

function isPatternObject(value: Value): value is PatternObject {
  return value.kind === "native" && "compiled" in value;
}

function compileRegex(pattern: Value, flags: Value | undefined, run: Run): Compiled {
  const bits = numberOr0(flags, "the value of the flags", run);
  if (isPatternObject(pattern)) return bits === 0 ? pattern.compiled : run.throw("ValueError");
  const parsed = parsePattern(constantText(pattern, "the regex", run), bits);
  return { ...parsed, source: expectText(pattern, run) };
}

function patternObject(compiled: Compiled): PatternObject {
  const member = (name: string): Value => {
    if (name === "pattern") return compiled.source;
    if (name === "groups") return integer(compiled.groupCount);
    const operation = Object.hasOwn(OPERATIONS, name) ? OPERATIONS[name] : undefined;
    if (!operation) refuse(`a regex's \`${name}\` has no translation`);
    const method: Builtin = (args, run) =>
      operation.apply(compiled, take(args, ...operation.parameters), run);
    return { kind: "native", name: "method", call: method };
  };
  return { kind: "native", name: "re.Pattern", compiled, member };
}

function asFunction({ parameters, apply }: Operation): Builtin {
  return (args: Arguments, run) => {
    const [pattern, ...rest] = take(args, "=pattern", ...parameters, "=flags?");
    const flags = rest.pop();
    return apply(compileRegex(pattern, flags, run), rest, run);
  };
}

export const RE: Domain = {
  constants: Object.fromEntries(
    Object.entries(FLAG_NAMES).flatMap(([name, bits]) =>
      ["re", "re.RegexFlag"].map((owner) => [`${owner}.${name}`, (): Value => integer(bits)]),
    ),
  ),
  functions: {
    ...Object.fromEntries(
      Object.entries(OPERATIONS).map(([name, operation]) => [`re.${name}`, asFunction(operation)]),
    ),
    "re.compile": (args, run) =>
      patternObject(compileRegex(...take(args, "=pattern", "=flags?"), run)),
    "re.escape": (args, run) => {
      const special = text(String.raw`[()\[\]{}?*+\-|^$\\.&~# \t-\r]`);
      const subject = expectText(take(args, "=pattern")[0], run);
      return call("regexp_replace", subject, special, text(String.raw`\\$0`));
    },
  },
};
