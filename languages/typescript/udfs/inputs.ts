/** Matches a UDF's parameters with the arguments of its calls, and finds the types of each. */

import { refuse } from "../../../compiler/refusal.js";
import type { PossibleTypes } from "../../../compiler/udf.js";
import { distinctTypes } from "../../../compiler/terms/typing.js";
import { literalOf } from "../../../engine/literals.js";
import { type DataType, typeToDdl } from "../../../engine/types.js";
import type { Typing } from "../../../job/typings.js";
import { parametersOf } from "../lift/functions.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { type FunctionNode, placeOf } from "../syntax.js";
import { annotatedTypes, ANY_TYPE } from "./annotations.js";
import { scalarOf } from "./columns.js";
import { hintsIn } from "../job/hints.js";
import { callInJob } from "../job/job.js";

/** A parameter of the creator. */
export interface Input {
  readonly name: string;
  readonly variadic: boolean;
  /** The source of its default, a plain value. */
  readonly fallback: string | null;
  readonly declaration: TS.ParameterDeclaration;
}

/** With `keepsDefaults`, a parameter that no call passes stays one if its default is a plain value. */
export function inputsOf(
  body: FunctionNode,
  calls: readonly TS.CallExpression[],
  keepsDefaults: boolean,
  names: Names,
): Input[] {
  const parameters = parametersOf(body);
  const fixed = parameters.filter((each) => !each.dotDotDotToken).length;
  for (const call of calls) {
    const spread = call.arguments.findIndex(ts.isSpreadElement);
    const hasRest = fixed < parameters.length;
    if (spread >= 0 && (!hasRest || spread < fixed))
      refuse("a call spreads a list over its parameters", placeOf(call));
    if (!hasRest && call.arguments.length > fixed)
      refuse("a call passes more columns than it takes", placeOf(call));
  }
  const inputs: Input[] = [];
  for (const [position, declaration] of parameters.entries()) {
    const { initializer, dotDotDotToken } = declaration;
    const short = dotDotDotToken
      ? undefined
      : calls.find((call) => call.arguments.length <= position);
    const isPassed = calls.length === 0 || calls.some((call) => call.arguments.length > position);
    const value = initializer && scalarOf(initializer, names);
    // `lit` makes a bigint of a large whole number, and a UDF would see that as one.
    const isWidened = typeof value === "number" && literalOf(value).type.kind === "bigint";
    const isPlain = initializer !== undefined && value !== undefined && !isWidened;
    const isInScope =
      isPlain && (body.getSourceFile() === names.program.file || !ts.isIdentifier(initializer));
    if (!isPassed && !dotDotDotToken && !(isInScope && keepsDefaults)) break;
    if (short && !isInScope)
      refuse("some calls leave out an argument that has no plain default", placeOf(short));
    const name = nameOf(declaration, [
      ...inputs.map((each) => each.name),
      ...parameters.map((each) => each.name.getText()),
    ]);
    inputs.push({
      name,
      variadic: dotDotDotToken !== undefined,
      fallback: isInScope ? initializer.getText() : null,
      declaration,
    });
  }
  return inputs;
}

/** A pattern has no name, so it gets that of its type. */
function nameOf({ name, type }: TS.ParameterDeclaration, taken: readonly string[]): string {
  if (ts.isIdentifier(name)) return name.text;
  const typeName = /^[A-Z][a-z]\w*(?=$| \|)/.exec(type?.getText() ?? "")?.[0];
  let wanted = typeName
    ? typeName.charAt(0).toLowerCase() + typeName.slice(1)
    : ts.isArrayBindingPattern(name)
      ? "items"
      : "record";
  while (taken.includes(wanted))
    wanted = `other${wanted.charAt(0).toUpperCase()}${wanted.slice(1)}`;
  return wanted;
}

function typesOf({ types }: Typing): readonly (DataType | null)[] {
  return types ?? [null];
}

/** For each distinct way that the UDF is called, the types of its inputs. */
export function typesOfCalls(
  inputs: readonly Input[],
  calls: readonly TS.CallExpression[],
  names: Names,
): PossibleTypes[][] {
  const guessed = inputs.map(({ declaration }): PossibleTypes => {
    const types = annotatedTypes(declaration, names.checker);
    return { types: types ?? ANY_TYPE, guessed: true, annotated: types !== null };
  });
  const ofCall = (node: TS.CallExpression): PossibleTypes[] => {
    // A hint that isn't valid is refused, whether or not it is needed.
    hintsIn(node.getSourceFile());
    const { call, arguments: args } = callInJob(node, names);
    return inputs.map(({ variadic, declaration: { initializer } }, position) => {
      const given = variadic ? args.slice(position) : args.slice(position, position + 1);
      const fallback = initializer && scalarOf(initializer, names);
      const types =
        given.length === 0 && fallback !== undefined
          ? [literalOf(fallback).type]
          : given
              .flatMap(({ values }) => values)
              .flatMap(({ column, on }) => typesOf(call.query.typeOf(column, on)));
      const isKnown = types.length > 0 && types.every((type) => type !== null);
      return isKnown
        ? { types: distinctTypes(types), guessed: false }
        : (guessed[position] as PossibleTypes);
    });
  };
  const all = calls.map(ofCall);
  const keyOf = (call: readonly PossibleTypes[]): string =>
    call.map((input) => `${input.guessed} ${input.types.map(typeToDdl).join("|")}`).join();
  return all.length > 0 ? [...new Map(all.map((call) => [keyOf(call), call])).values()] : [guessed];
}
