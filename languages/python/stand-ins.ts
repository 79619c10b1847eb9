/**
 * Python sees a `char(n)` or a collated string as a plain one, and a `timestamp_ntz` as a
 * `timestamp`. A UDF is compiled for those, and its creator is then made right for the real type.
 */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import type { Udf } from "../../compiler/udf.js";
import type { Target } from "../../compiler/target.js";
import { cast, withArgs } from "../../compiler/terms/build.js";
import { rewriteParts } from "../../compiler/terms/rewriting.js";
import { expansionOf, isCall, subterms, type Term } from "../../compiler/terms/term.js";
import { distinctTypes } from "../../compiler/terms/typing.js";
import * as T from "../../engine/types.js";
import { forEitherTimestamp, isOnlyReadAsClock } from "./library/dates/zoneless.js";

export type OddText = "padded" | "collated";

/** Spark pads the other side of these, if one is a `char(n)` column itself. */
const COMPARISONS = ["=", "!=", "<=>", "<", "<=", ">", ">=", "in", "nullif"];
const IGNORE_COLLATION = ["typeof", "isnull", "isnotnull", "length", "array_size", "size"];

function isZoneless(type: T.DataType): boolean {
  return T.sameType(type, T.TIMESTAMP_NTZ);
}

function standInFor(type: T.DataType): T.DataType {
  if (isZoneless(type)) return T.TIMESTAMP;
  if (T.unsupportedIn(type).length === 0) return type;
  return T.mapLeaves(type, (leaf) => (T.isPadded(leaf) || T.isCollated(leaf) ? T.STRING : leaf));
}

export function withStandIns(calls: Udf["calls"]): Udf["calls"] {
  return calls.map((call) =>
    call.map((input) => ({ ...input, types: distinctTypes(input.types.map(standInFor)) })),
  );
}

/** With `inSql`, the creator may become a function that declares its parameters' types. */
export function forRealTypes(
  compiled: Creator,
  udf: Pick<Udf, "inputs" | "calls">,
  target: Target,
  inSql: boolean,
): Creator {
  let creator = compiled;
  const mayLackZone = new Set<Term>();
  udf.inputs.forEach(({ name, variadic }, i) => {
    const input = creator.parameters.get(name);
    const given = udf.calls.flatMap((call) => call[i] ?? []);
    const odd = given.flatMap(({ types }) => types.flatMap(T.unsupportedIn));
    const fail = (type: T.DataType | undefined): never =>
      refuse(
        `\`${name}\` gets a column of type ${T.typeToDdl(type ?? T.VOID)}, and this use of one has no translation`,
      );
    if (!input) return;

    const text = odd.find(T.isCollated) ?? odd.find(T.isPadded);
    if (text)
      creator =
        withPlainText(creator, input, T.isPadded(text) ? "padded" : "collated") ?? fail(text);
    const zoneless = odd.find(isZoneless);
    if (zoneless && (inSql || variadic || !isOnlyReadAsClock(creator.body, input))) fail(zoneless);
    const isGuessed = given.some(({ guessed }) => guessed);
    if (zoneless || (isGuessed && input.types.some(({ kind }) => kind === "timestamp")))
      mayLackZone.add(input);
  });
  if (mayLackZone.size === 0) return creator;
  const mayBeSkipped = !target.assumptions.has("no-clock-changes");
  return {
    ...creator,
    body: forEitherTimestamp(creator.body, mayLackZone, mayBeSkipped, creator.notes),
  };
}

/** Casts an input where Spark would treat its text unlike Python. Null if no one cast can. */
export function withPlainText(creator: Creator, input: Term, odd: OddText): Creator | null {
  const { body, notes } = creator;
  if (!input.types.flatMap(T.leavesOf).some(({ kind }) => kind === "string")) return creator;
  const compares = (user: Term): boolean =>
    user.kind === "idiom"
      ? subterms(expansionOf(user)).some(isSensitive)
      : isCall(user, ...COMPARISONS) || user.kind === "spread";
  const isSensitive = (user: Term): boolean =>
    user.args.includes(input) &&
    (odd === "padded"
      ? compares(user)
      : user.kind !== "cast" && !isCall(user, ...IGNORE_COLLATION));
  if (!subterms(body).some(isSensitive)) return creator;
  if (input.types.length > 1 || (input.kind === "parameter" && input.variadic)) return null;

  const plain = cast(input, input.type);
  const withPlain = (user: Term): Term =>
    withArgs(
      user,
      user.args.map((arg) => (arg === input ? plain : arg)),
    );
  return {
    ...creator,
    body: rewriteParts(body, notes, (t) => (isSensitive(t) ? withPlain(t) : t)),
  };
}
