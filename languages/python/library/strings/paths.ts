/** The parts of `os.path` and `pathlib` that only look at text, as they are on POSIX. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  caseOf,
  integer,
  or,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { expectText, present, take } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import {
  EMPTY,
  firstMatch,
  isEmpty,
  nowhere,
  ONE,
  parametersOf,
  replaceMatches,
  ZERO,
} from "./shared.js";

const SLASH = text("/");

function joinPaths([folder = EMPTY, name = EMPTY]: readonly Term[]): Term {
  const isClosed = or(isEmpty(folder), call("endswith", folder, SLASH));
  return caseOf(
    [
      { when: call("startswith", name, SLASH), then: name },
      { when: isClosed, then: call("concat", folder, name) },
    ],
    call("concat", folder, SLASH, name),
  );
}

const JOIN: Idiom = {
  name: "join_paths",
  doc: "os.path.join, where a name that starts with a slash replaces the folder.",
  parameters: parametersOf({ folder: STRING, name: STRING }),
  expand: joinPaths,
};

const PARTS: Idiom = {
  name: "path_parts",
  doc: "The names in a path, without the empty ones and the dots, which pathlib drops.",
  parameters: parametersOf({ path: STRING }),
  nullWhere: nowhere,
  expand: ([path = EMPTY]) =>
    call("array_remove", call("array_remove", call("split", path, SLASH), EMPTY), text(".")),
};

function pathText(value: Value, run: Run): Term {
  if (isOfClass(value, "bytes"))
    return run.refuseLater("a path of bytes has no translation", call("hex", present(value, run)));
  return expectText(value, run);
}

function joinAll(parts: readonly Value[], run: Run): Term {
  return parts.map((part) => pathText(part, run)).reduce((a, b) => applyIdiom(JOIN, a, b));
}

function onPath(apply: (path: Term) => Value): Builtin {
  return (args, run) => apply(pathText(take(args, "=p")[0], run));
}

const basename = (path: Term): Term => call("substring_index", path, SLASH, integer(-1));
const dirname = (path: Term): Term => firstMatch(path, "(?s)^(.*[^/](?=/)|/*)");

const splitext = (path: Term): Value =>
  sequence("tuple", [
    replaceMatches(path, String.raw`([^/.]\.*)\.[^/.]*\z`, "$1"),
    firstMatch(path, String.raw`[^/.]\.*(\.[^/.]*)\z`, 1),
  ]);

const OS_PATH: Readonly<Record<string, Builtin>> = {
  basename: onPath(basename),
  dirname: onPath(dirname),
  isabs: onPath((path) => call("startswith", path, SLASH)),
  join: ({ positional, named }, run) =>
    positional.length > 0 && named.size === 0 ? joinAll(positional, run) : run.throw("TypeError"),
  split: onPath((path) => sequence("tuple", [dirname(path), basename(path)])),
  splitext: onPath(splitext),
};

/** The path that is `levels` parents above the one in the text. */
function pathObject(path: Term, levels: number): PyObject {
  const parts = applyIdiom(PARTS, path);
  const name = call("coalesce", call("try_element_at", parts, integer(-1 - levels)), EMPTY);
  const spelled = (): Term => {
    const count = call("greatest", call("-", call("array_size", parts), integer(levels)), ZERO);
    const kept = levels === 0 ? parts : call("slice", parts, ONE, count);
    const whole = call(
      "concat",
      firstMatch(path, "^(//(?!/)|/?)"),
      call("array_join", kept, SLASH),
    );
    return when(isEmpty(whole), text("."), whole);
  };
  const members: Readonly<Record<string, () => Value>> = {
    name: () => name,
    parent: () => pathObject(path, levels + 1),
    stem: () => replaceMatches(name, String.raw`(?s)(?<=.)\.[^.]+\z`),
    suffix: () => firstMatch(name, String.raw`(?s).(\.[^.]+)\z`, 1),
  };
  return {
    kind: "native",
    name: "Path",
    member: (member) =>
      (Object.hasOwn(members, member) ? members[member]?.() : null) ??
      refuse(`a path's \`${member}\` has no translation`),
    operate(operator, [, spec]) {
      const isPlain = operator === "format" && isOfClass(spec, "str") && textOf(spec) === "";
      return operator === "str" || isPlain ? spelled() : null;
    },
  };
}

const newPath: Builtin = (args, run) => pathObject(expectText(take(args, "path")[0], run), 0);

export const PATHS: Domain = {
  constants: { "os.path.sep": () => SLASH, "os.sep": () => SLASH },
  functions: {
    ...Object.fromEntries(
      Object.entries(OS_PATH).flatMap(([name, entry]) => [
        [`os.path.${name}`, entry],
        [`posixpath.${name}`, entry],
      ]),
    ),
    "pathlib.Path": newPath,
    "pathlib.PurePath": newPath,
    "pathlib.PurePosixPath": newPath,
  },
};
