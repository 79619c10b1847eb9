/** What Python's own functions, containers and handlers do with None. */
import { likelyOf } from "../names/denotation.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { stringValue } from "../syntax/walk.js";
import type { NoneFailure } from "./none-facts.js";

const CATCHES_ALL = /^builtins\.(Base)?Exception$/;

/** Each with the positions at which None raises a TypeError. */
const REJECTING: readonly (readonly [RegExp, readonly number[] | "any"])[] = [
  [/^builtins\.(int|float|len|abs|round|ord|chr|hex|bin|sum|sorted|reversed|enumerate)$/, [0]],
  [/^builtins\.(list|tuple|set|frozenset|dict|any|all|iter|next|bytes|bytearray)$/, [0]],
  [/^builtins\.(max|min|zip|range|divmod)$/, "any"],
  [/^builtins\.pow$/, [0, 1]],
  [/^(builtins\.(map|filter)|functools\.reduce)$/, [1]],
  [/^math\.(?!perm$)\w+$/, [0]],
  [/^math\.(pow|atan2|hypot|fmod|gcd)$/, [1]],
  [/^re\.(search|match|fullmatch|findall|finditer|split)$/, [0, 1]],
  [/^re\.subn?$/, [0, 2]],
  [/^re\.(compile|escape)$/, [0]],
  [/^(json\.loads|decimal\.Decimal|zlib\.(crc32|(de)?compress)|gzip\.compress)$/, [0]],
  [
    /^(base64\.(urlsafe_)?b64(en|de)code|hashlib\.(md5|sha\d+)|os\.path\.(basename|splitext))$/,
    [0],
  ],
  [/^(statistics\.(mean|median|mode|stdev)|urllib\.parse\.quote|html\.unescape)$/, [0]],
  [/^unicodedata\.normalize$/, [1]],
  [/^datetime\.date(time)?$/, [0, 1, 2]],
  [
    /^datetime\.date(time)?\.((utc)?fromtimestamp|fromisoformat|fromordinal|combine|strftime)$/,
    [0],
  ],
  [/^(datetime\.datetime|time)\.strptime$/, [0, 1]],
  [/^datetime\.timedelta$/, "any"],
  [/^(dateutil\.parser\.parse|numpy\.(sqrt|exp|log(2|10|1p)?|isnan|abs|floor|ceil))$/, [0]],
];

/** A keyword has the position -1. */
export function rejectsNone(name: string, position: number): boolean {
  if (position < 0) return name === "datetime.timedelta";
  return REJECTING.some(
    ([names, positions]) =>
      names.test(name) && (positions === "any" || positions.includes(position)),
  );
}

/** A class that we can't see may be any. */
export function catches(exception: Ast.Expression | null, error: NoneFailure["error"]): boolean {
  if (!exception) return true;
  if (exception.type === "Tuple") return exception.elts.some((each) => catches(each, error));
  const name = likelyExternalName(exception);
  if (name === null) return resolve(exception).kind !== "class";
  const isBase = name === "builtins.LookupError" && error === "KeyError";
  return CATCHES_ALL.test(name) || isBase || name === `builtins.${error}`;
}

/** The expression that a name stands for, also through a broadcast. */
export function writtenValueOf(node: Ast.Expression): Ast.Expression {
  const denotation = likelyOf(resolve(node));
  const value = denotation.kind === "value" ? denotation.expression : node;
  const owner = value.type === "Attribute" && value.attr === "value" && resolve(value.value);
  const made = owner && owner.kind === "value" ? owner.expression : null;
  const isBroadcast =
    made?.type === "Call" && made.func.type === "Attribute" && made.func.attr === "broadcast";
  const sent = isBroadcast && made.args[0] ? resolve(made.args[0]) : null;
  return sent?.kind === "value" ? sent.expression : value;
}

/** Whether it is written out, with members or keys that are all other constants than None. */
export function lacksNone(container: Ast.Expression): boolean {
  const written = writtenValueOf(container);
  const members =
    written.type === "Dict"
      ? written.entries.map(({ key }) => key)
      : "elts" in written && written.elts;
  if (!members || members.length === 0) return false;
  return members.every((each) => each?.type === "Constant" && each.value !== null);
}

export function methodRejectsNone(func: Ast.Expression, position: number): boolean {
  if (func.type !== "Attribute" || position < 0) return false;
  const receiver = writtenValueOf(func.value);
  if (stringValue(receiver) !== null) return func.attr === "join";
  const isPattern = receiver.type === "Call" && likelyExternalName(receiver.func) === "re.compile";
  return isPattern && rejectsNone(`re.${func.attr}`, position + 1);
}
