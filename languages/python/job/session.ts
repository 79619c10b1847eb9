/** Finds where a Python project may set a setting, in its code, its notebooks or its scripts. */

import { basename } from "node:path";
import type { Session, Setting } from "../../../job/session.js";
import { mayRunTogether } from "../names/programs.js";
import type { PythonModule } from "../names/project.js";
import { modulesAt, pathsWhere } from "../names/search.js";
import { describeMention, type Mention, mentionsOf } from "./mentions.js";
import { COMPUTED_KEY, type Setter, settersIn } from "./setters.js";

const IS_READ = /\.(get|getConf|unset|isModifiable|contains)\(\s*["']$|\breset\s+$/i;
/** `SET` with no value shows one. */
const IS_SHOWN = [/["']\s*set\s+$/i, /^\s*["']\s*\)/] as const;
/** Spelled in any other way, a setting may be meant for a job that the file submits. */
const ON_OWN_SESSION =
  /\.(set|config)\(\s*["']([\w.]+JavaOptions["'],\s*["'][^"']*)?$|\.sql\(\s*\w?["']+\s*(set\s+)?$/i;
const BEFORE_VALUE = /^[\s"'`\\:=,]*/;
/** After a value, anything else may make another of it. */
const AFTER_VALUE = /^["'`\\]*(?:[ \t]*(?:$|[,;)}\]#\\\r\n])|[ \t]+(?!if\b)[-\w"'])/;
const NEARBY = 80;

export function sessionOf(home: PythonModule): Session {
  const places = home.project.memo<string, string | null>(sessionOf);
  return {
    placeOf(setting) {
      const key = `${setting.name} ${home.path}`;
      if (!places.has(key)) places.set(key, spelledOut(setting, home) ?? computed(setting, home));
      return places.get(key) ?? null;
    },
  };
}

/** Each mention counts, unless it is understood to change nothing. */
function spelledOut(setting: Setting, home: PythonModule): string | null {
  const { name, alias } = setting;
  const spellings = [name.replaceAll(".", "\\."), ...(alias ? [alias.pattern.source] : [])];
  const mentions = mentionsOf(home, new RegExp(spellings.join("|"), "i"), [
    name,
    ...(alias?.words ?? []),
  ]);
  const found = mentions.find((each) => !isHarmless(each, setting) && reaches(each, home));
  return found ? `set at ${describeMention(found, home)}` : null;
}

function before({ text, start }: Mention): string {
  return text.slice(Math.max(0, start - NEARBY), start);
}

function isHarmless(mention: Mention, { name, harmless }: Setting): boolean {
  const { module, text, start, end } = mention;
  const after = text.slice(end, end + NEARBY);
  if (IS_READ.test(before(mention))) return true;
  if (IS_SHOWN[0].test(before(mention)) && IS_SHOWN[1].test(after)) return true;

  const setters = (module ? settersIn(module) : []).filter(
    (setter) => setter.key === name && setter.method.end <= start && end <= setter.end,
  );
  if (setters.length > 0) return setters.every(({ value }) => harmless.includes(value ?? ""));
  const value = after.replace(BEFORE_VALUE, "").toLowerCase();
  return harmless.some(
    (each) => value.startsWith(each) && AFTER_VALUE.test(value.slice(each.length)),
  );
}

function reaches(mention: Mention, home: PythonModule): boolean {
  return (
    !mention.module || !ON_OWN_SESSION.test(before(mention)) || sharesSession(mention.path, home)
  );
}

/** pytest runs `conftest.py` with no import. */
function sharesSession(path: string, home: PythonModule): boolean {
  return path === home.path || basename(path) === "conftest.py" || mayRunTogether(home, path);
}

/** A key that is put together, or comes from elsewhere. */
function computed({ name, harmless, isCommon }: Setting, home: PythonModule): string | null {
  const word = name.replace(/\.(enabled|default)$/, "").replace(/^.*\./, "");
  // Any file may set a common one. Another must be named, at least by its last word.
  const mayCompute = (text: string): boolean =>
    (isCommon === true || text.includes(word)) && COMPUTED_KEY.test(text);
  const others = modulesAt(home, pathsWhere(home, mayCompute, isCommon ? "" : word));
  const tail = name.split(".").slice(-2).join(".");
  const maySet = ({ key, isWhole, value }: Setter, { text }: PythonModule): boolean =>
    isWhole
      ? key === name && !harmless.includes(value ?? "")
      : name.startsWith(key) &&
        (isCommon === true || (text.includes(tail) && !text.includes(name)));

  for (const module of [...(mayCompute(home.text) ? [home] : []), ...others]) {
    const setter = settersIn(module).find((each) => maySet(each, module));
    if (!setter || !sharesSession(module.path, home)) continue;
    const place = describeMention({ path: module.path, start: setter.method.end }, home);
    return setter.isWhole ? `set at ${place}` : `which the key at ${place} may be`;
  }
  return null;
}
