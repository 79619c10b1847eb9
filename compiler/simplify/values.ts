/** Rules that hold for values of any type. */

import { type DataType, sameType, typeToDdl } from "../../engine/types.js";
import { call, caseOf, cast, text, withArgs } from "../terms/build.js";
import { isLosslessCast } from "../terms/ranges.js";
import { argOf, branchesOf, hasSpread, isCall, isNullLiteral, type Term } from "../terms/term.js";
import { isOnly, isPresent, type Rule, type Rules } from "./scope.js";

const needlessCast: Rule = (term) => {
  const operand = argOf(term, 0);
  return operand.types.every((type) => sameType(type, term.type)) ? operand : null;
};

const shorterCoalesce: Rule = (term, scope) => {
  if (hasSpread(term)) return null;
  const flat = term.args.flatMap((arg) =>
    isCall(arg, "coalesce") && !hasSpread(arg) ? arg.args : arg,
  );
  const useful = [...new Set(flat.filter((arg) => !isNullLiteral(arg)))];
  const sure = useful.findIndex((arg) => isPresent(arg, scope));
  const kept = sure < 0 ? useful : useful.slice(0, sure + 1);
  return kept.length > 1 ? call("coalesce", ...kept) : (kept[0] ?? null);
};

const shortIdiom: Rule = (term) =>
  (term.kind === "idiom" && term.idiom.shorten?.(term.args)) || null;

/** Values that were widened only to be narrowed again. */
const narrowCoalesce: Rule = (term) => {
  const operand = argOf(term, 0);
  if (!isCall(operand, "coalesce") || !operand.args.some(isLosslessCast)) return null;
  const narrow = operand.args.map((arg) => (isLosslessCast(arg) ? argOf(arg, 0) : arg));
  const fits = narrow.every(({ types }) => types.every((type) => sameType(type, term.type)));
  return fits ? call("coalesce", ...narrow) : null;
};

const knownType: Rule = (term) => {
  const { types, type } = argOf(term, 0);
  return types.length === 1 ? text(typeToDdl(type)) : null;
};

/** An operation on a case of constants is a case of its results. */
const intoConstantCase: Rule = (term) => {
  if (term.kind !== "call" && term.kind !== "cast" && term.kind !== "field") return null;
  const varying = term.args.filter((arg) => arg.kind !== "literal");
  const [subject] = varying;
  if (varying.length !== 1 || subject?.kind !== "case" || isCall(term, "array", "map")) return null;
  // A literal of another type would need a cast of its own, which is longer than one for all.
  if (!isOnly(term, "string", "boolean", "int", "double")) return null;
  const { branches, otherwise } = branchesOf(subject);
  const values = [...branches.map((branch) => branch.then), otherwise];
  const isStructField = term.kind === "field";
  const isOpen = (value: Term): boolean =>
    value.kind === "literal" || (isStructField && value.kind === "struct");
  if (!values.every(isOpen) || subject.types.length > 1) return null;
  const apply = (value: Term): Term => {
    const typed = value.kind === "literal" ? cast(value, subject.type) : value;
    return withArgs(
      term,
      term.args.map((arg) => (arg === subject ? typed : arg)),
    );
  };
  if (!isStructField && !values.every((value) => apply(value).kind === "literal")) return null;
  return caseOf(
    branches.map(({ when, then }) => ({ when, then: apply(then) })),
    apply(otherwise),
  );
};

/** A map and a key that were both widened needn't be, if the key fits the map as it is. */
const narrowLookup: Rule = (term) => {
  const [wide, wideKey] = [argOf(term, 0), argOf(term, 1)];
  if (wide.kind !== "cast" || !isLosslessCast(wideKey)) return null;
  const [table, key] = [argOf(wide, 0), argOf(wideKey, 0)];
  const fits = (type: DataType): boolean =>
    type.kind === "map" &&
    wide.type.kind === "map" &&
    sameType(type.value, wide.type.value) &&
    type.key.kind === "int" &&
    isOnly(key, "tinyint", "smallint", "int");
  return table.types.every(fits) ? withArgs(term, [table, key]) : null;
};

export const VALUE_RULES: Rules = {
  "[]": [narrowLookup],
  map_contains_key: [narrowLookup],
  cast: [needlessCast, narrowCoalesce],
  typeof: [knownType],
  coalesce: [shorterCoalesce],
  idiom: [shortIdiom],
  any: [intoConstantCase],
};
