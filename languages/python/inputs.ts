/** Which parameters of a UDF get columns, and of which types, at each of its calls. */

import { refuse } from "../../compiler/refusal.js";
import type { Input, PossibleTypes } from "../../compiler/udf.js";
import { distinctTypes } from "../../compiler/terms/typing.js";
import { type DataType, typeToDdl } from "../../engine/types.js";
import { possibleTypes } from "./input-types.js";
import { placeOf } from "./names/project.js";
import type * as Ast from "./syntax/ast.js";
import type { ColumnFacts, UdfSite } from "./udfs/site.js";

/** A parameter of the function that Spark calls. */
export interface Accepted {
  readonly name: string;
  readonly kind: Ast.ParameterKind;
  readonly annotation: Ast.Expression | null;
  readonly hasDefault: boolean;
  /** The type of its default as a literal, if it can be one. */
  readonly defaultType: DataType | null;
}

export interface Inputs {
  readonly inputs: readonly (Input & Accepted)[];
  readonly calls: readonly (readonly PossibleTypes[])[];
  /** The column that each input gets, where every call names the same one. */
  readonly columnNames: ReadonlyMap<string, string>;
}

type Given = Partial<ColumnFacts> & {
  keyword?: string | null;
  repeats?: boolean;
  columnName?: string | null;
};
type Bound = ReadonlyMap<Accepted, readonly Given[]>;

const UNKNOWN: Given = {};
const MOST_GUESSED = 50;

export function inputsOf(
  site: UdfSite,
  parameters: readonly Accepted[],
  declared: DataType,
): Inputs {
  const bound = [
    ...site.calls.map((call) => bind(parameters, call.arguments, call.node)),
    ...(site.registration?.sqlCalls ?? []).map((call) =>
      bind(parameters, call.arguments ?? [{ repeats: true }], call.node),
    ),
  ];
  const hasUnseenCalls =
    site.isCalledFromOutside || site.escapes.some(({ kind }) => kind === "unknown-code");
  if (hasUnseenCalls || parameters.some((parameter) => isPlaceholder(parameter, bound))) {
    bound.push(bind(parameters, [{ repeats: true }], site.node));
    if (parameters.some((each) => each.hasDefault)) {
      bound.push(
        new Map(parameters.filter((each) => !each.hasDefault).map((each) => [each, [UNKNOWN]])),
      );
    }
  }
  const passed = parameters.filter(
    (each) => each.kind === "variadic" || bound.some((call) => call.has(each)),
  );

  const typesAt = (call: Bound, parameter: Accepted): PossibleTypes => {
    const given = call.get(parameter) ?? (parameter.kind === "variadic" ? [UNKNOWN] : null);
    if (!given) {
      const type =
        parameter.defaultType ?? refuse(`the default of \`${parameter.name}\` can't be a Column`);
      return { types: [type], guessed: false };
    }
    if (given.some(({ shape }) => shape?.kind === "vector")) {
      refuse(`\`${parameter.name}\` gets an ML vector, which built-ins can't read`);
    }
    const all = given.map((facts) =>
      possibleTypes(
        facts,
        parameter.kind === "variadic" ? { ...parameter, name: "" } : parameter,
        declared,
      ),
    );
    if (all.some(({ types }) => types.length === 0)) {
      refuse(
        `the type of the column for \`${parameter.name}\` isn't known; declare it with \`# unudf: columns\``,
      );
    }
    return {
      types: distinctTypes(all.flatMap(({ types }) => types)),
      guessed: all.some(({ guessed }) => guessed),
      open: all.some(({ open }) => open),
    };
  };
  const calls = bound.map((call) => passed.map((parameter) => typesAt(call, parameter)));
  if (calls.some((call) => call.filter(({ guessed }) => guessed).length > MOST_GUESSED)) {
    refuse(
      `more than ${MOST_GUESSED} of its inputs have no known type; declare them with \`# unudf: columns\``,
    );
  }
  const keyOf = (call: readonly PossibleTypes[]): string =>
    JSON.stringify(call.map(({ types, guessed, open }) => [guessed, open, types.map(typeToDdl)]));

  const columnNames = passed.flatMap((parameter) => {
    const names = new Set(
      bound
        .flatMap((call) => call.get(parameter) ?? [])
        .filter((each) => !each.types)
        .map((each) => each.columnName),
    );
    const [only] = names;
    return names.size === 1 && only ? [[parameter.name, only] as const] : [];
  });
  return {
    inputs: passed.map((parameter) => ({ ...parameter, variadic: parameter.kind === "variadic" })),
    calls: [...new Map(calls.map((call) => [keyOf(call), call])).values()],
    columnNames: new Map(columnNames),
  };
}

/** An input that only ever gets `lit(None)`. A creator for that alone would drop the body. */
function isPlaceholder(parameter: Accepted, calls: readonly Bound[]): boolean {
  const given = calls.flatMap((call) => call.get(parameter) ?? []);
  return given.length > 0 && given.every(({ typeKind }) => typeKind === "void");
}

function bind(parameters: readonly Accepted[], args: readonly Given[], call: Ast.Node): Bound {
  const mismatch = (): never =>
    refuse("a call passes other arguments than the function takes", placeOf(call));
  const bound = new Map<Accepted, Given[]>();
  const open = parameters.filter(({ kind }) => kind === "positional" || kind === "positional-only");
  const variadic = parameters.find(({ kind }) => kind === "variadic");
  const give = (parameter: Accepted | undefined, arg: Given): void => {
    const target = parameter ?? mismatch();
    bound.set(target, [...(bound.get(target) ?? []), arg]);
  };
  // After a `*columns` of unknown length, any later argument may land on any later parameter.
  let isShifted = false;
  for (const arg of args) {
    isShifted ||= arg.repeats === true;
    if (arg.keyword)
      give(
        parameters.find(({ name, kind }) => name === arg.keyword && kind !== "variadic"),
        arg,
      );
    else if (isShifted)
      [...open, ...(variadic ? [variadic] : [])].forEach((parameter) => {
        give(parameter, arg);
      });
    else give(open.shift() ?? variadic, arg);
  }
  const isMissing = (each: Accepted): boolean =>
    !bound.has(each) && !each.hasDefault && each.kind !== "variadic" && each.kind !== "keywords";
  return parameters.some(isMissing) ? mismatch() : bound;
}
