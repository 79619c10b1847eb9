/** The function that Spark calls: its parameters, and how to run it on terms. */

import { enter } from "../../compiler/lowering/calls.js";
import { isTerm, sequence } from "../../compiler/lowering/values.js";
import type {
  Closure,
  Native,
  Value,
  FunctionForm,
  Local,
  Parameter,
  Run,
} from "../../compiler/lowering/model.js";
import { refuse } from "../../compiler/refusal.js";
import { textOf } from "../../compiler/terms/constants.js";
import { noteInspected } from "../../compiler/terms/named.js";
import type { Term } from "../../compiler/terms/term.js";
import type { Accepted } from "./inputs.js";
import { describe, isOfClass } from "./library/classes.js";
import { asPartial } from "./library/functools.js";
import { collectionOf } from "./library/storage.js";
import { invokeOnSeries } from "./library/pandas/invoke.js";
import type { Captures } from "./lift/captures.js";
import { offerLiteralInputs } from "./library/literal-inputs.js";
import { withoutNames } from "./lift/constants.js";
import { constantAt, expressionAt, localAt, statementAt } from "./lift/lifter.js";
import type { Namer } from "./lift/namer.js";
import { likelyOf } from "./names/denotation.js";
import { placeOf } from "./names/project.js";
import { resolve } from "./lift/queries.js";
import type * as Ast from "./syntax/ast.js";
import type { UdfCall, UdfSite } from "./udfs/site.js";

export interface Entry {
  /** The def or lambda that the creator is modelled on, if the site names one. */
  readonly node: Ast.FunctionNode | null;
  /** The names of its parameters, which hide any others in the creator. */
  readonly hidden: ReadonlySet<string>;
  parameters(captures: Captures, run: Run): Accepted[];
  /** The function, if Spark calls it on each row with nothing in between. */
  plainFunction(captures: Captures, run: Run): Closure | null;
  invoke(captures: Captures, inputs: ReadonlyMap<string, Term>, run: Run): Value;
}

const KINDS: Readonly<Record<Parameter["mode"], Ast.ParameterKind>> = {
  either: "positional",
  positional: "positional-only",
  named: "keyword-only",
  rest: "variadic",
  namedRest: "keywords",
};

/** With a `count`, the function's `*args` stands for that many inputs: `args_1`, `args_2`, … */
export function entryOf(site: UdfSite, count: number | null = null): Entry {
  const given = site.function ?? refuse("its function is hidden in `*args`", placeOf(site.node));
  const denotation =
    given.type === "FunctionDef" ? null : likelyOf(resolve(given, site.circumstances));
  const node =
    given.type === "FunctionDef" ? given : denotation?.kind === "function" ? denotation.node : null;
  const hidden = new Set(node?.parameters.map(({ name }) => name.id));

  /** What Spark calls, and the function whose parameters it takes. */
  const functionsOf = (
    captures: Captures,
    run: Run,
  ): { callee: Value; model: Closure; bound: Bound } => {
    const plain =
      given.type === "FunctionDef"
        ? captures.functionOf({ kind: "function", node: given, receiver: null }, run)
        : captures.evaluate(given, run);
    const callee = captures.decorated(plain, site.innerDecorators, run);
    const partial = asPartial(plain);
    const model = partial?.inner ?? plain;
    const adapter = plain.kind === "native" && !partial && adapterFor(plain, site);
    if (adapter && callee === plain)
      return { callee: adapter, model: adapter, bound: { count: 0, names: new Set() } };
    if (model.kind !== "closure") {
      const what =
        model.kind === "native" && model.name.includes(".")
          ? `\`${model.name.replace(/^builtins\./, "")}\``
          : describe(model);
      refuse(`its function is ${what}, not a def or a lambda; wrap it in a lambda`, placeOf(given));
    }
    return {
      callee,
      model,
      bound: {
        count: partial?.args.positional.length ?? 0,
        names: new Set(partial?.args.named.keys()),
      },
    };
  };

  const numbered = (name: string): string[] =>
    Array.from({ length: count ?? 0 }, (_, i) => `${name}_${i + 1}`);

  const invoke = (captures: Captures, given: ReadonlyMap<string, Value>, run: Run): Value => {
    const { callee, model, bound } = functionsOf(captures, run);
    const open = openParameters(model, bound);
    const inputs = new Map(given);
    const rest = open.find(({ mode }) => mode === "rest")?.local.name;
    if (rest !== undefined && count !== null) {
      inputs.set(
        rest,
        sequence(
          "tuple",
          numbered(rest).flatMap((name) => given.get(name) ?? []),
        ),
      );
    }
    offerLiteralInputs(run, literalInputs(site, open, inputs, captures, run));
    if (callee === model)
      return enter(
        model,
        new Map(
          open.map((each) => [each.local, valueFor(each, model, inputs, node && captures.namer)]),
        ),
        run,
      );
    const passed = open.filter(({ local }) => inputs.has(local.name));
    if (
      passed.some(({ mode }, i) => mode === "rest" || open[i] !== passed[i] || mode === "named")
    ) {
      refuse("a wrapped function with variadic or keyword arguments has no translation");
    }
    for (const { local } of open) if (!inputs.has(local.name)) noteInspected(local.name);
    return run.call(callee, {
      positional: passed.flatMap(({ local }) => inputs.get(local.name) ?? []),
      named: new Map(),
    });
  };

  return {
    node,
    hidden,
    parameters(captures, run) {
      const { model, bound } = functionsOf(captures, run);
      const open = openParameters(model, bound);
      const accepted = open.flatMap(({ local, mode }): Accepted | Accepted[] => {
        if (mode === "rest" && count !== null) return numbered(local.name).map(plainInput);
        const fallback = model.fallbacks.get(local);
        const constant = fallback && withoutNames(fallback);
        const annotation =
          site.innerDecorators.length > 0
            ? null
            : node?.parameters.find(({ name }) => name.id === local.name)?.annotation;
        const isLiteral = isOfClass(
          constant ?? undefined,
          "NoneType",
          "str",
          "int",
          "float",
          "bool",
        );
        const defaultType = constant && isLiteral && isTerm(constant) ? constant.type : null;
        return {
          name: local.name,
          kind: KINDS[mode],
          annotation: annotation ?? null,
          hasDefault: fallback !== undefined,
          defaultType,
        };
      });
      accepted.forEach(({ name }) => hidden.add(name));
      return accepted;
    },
    plainFunction(captures, run) {
      const { callee, model } = functionsOf(captures, run);
      return callee === model && site.flavour !== "scalar" ? model : null;
    },
    invoke(captures, inputs, run) {
      const { flavour, returnType } = site;
      if (flavour !== "scalar" || returnType.kind !== "known") return invoke(captures, inputs, run);
      const onSeries = (series: ReadonlyMap<string, Value>, now: Run): Value =>
        invoke(captures, series, now);
      return invokeOnSeries(onSeries, inputs, returnType.type, run);
    },
  };
}

/** A function of one value that calls a built-in or a method, as in `udf(str.upper)`. */
function adapterFor(
  callee: Native,
  { node, calls, registration, escapes }: UdfSite,
): Closure | null {
  const takesOne = ({ arguments: given }: UdfCall): boolean =>
    given.length === 1 && given.every(({ repeats, keyword }) => !repeats && !keyword);
  const isSeen = calls.length > 0 && !registration && escapes.length === 0;
  if (!callee.call || !isSeen || !calls.every(takesOne)) return null;
  const local = { name: "value" };
  const args = [{ value: localAt(node, local) }];
  const value = expressionAt(node, { kind: "call", callee: constantAt(node, callee), args });
  const definition: FunctionForm = {
    name: callee.name,
    parameters: [{ local, mode: "either", fallback: null }],
    locals: new Set([local]),
    body: [statementAt(node, { kind: "return", value })],
    place: placeOf(node),
    keepsComments: false,
  };
  return { kind: "closure", definition, fallbacks: new Map(), frame: null };
}

function plainInput(name: string): Accepted {
  return { name, kind: "positional", annotation: null, hasDefault: false, defaultType: null };
}

function areAllCallsSeen(site: UdfSite): boolean {
  return !site.registration && site.escapes.length === 0 && !site.isCalledFromOutside;
}

const MOST_SPELLED_OUT = 8;

/** How many columns the function's `*args` gets, where that is the same in every call. */
export function variadicCount(site: UdfSite): number | null {
  const parameters = entryOf(site).node?.parameters ?? [];
  const position = parameters.findIndex(({ kind }) => kind === "variadic");
  const isPlain = parameters.every(
    ({ name, default: fallback }) => !fallback && !/_\d+$/.test(name.id),
  );
  if (position < 0 || !isPlain || !areAllCallsSeen(site)) return null;
  const counts = site.calls.map(({ arguments: given }) =>
    given.some(({ repeats, keyword }) => repeats || keyword) ? 0 : given.length - position,
  );
  const [count = 0] = counts;
  const isFixed = counts.every((each) => each === count);
  return isFixed && count > 0 && count <= MOST_SPELLED_OUT ? count : null;
}

/** The arguments that `functools.partial` has given already. */
interface Bound {
  readonly count: number;
  readonly names: ReadonlySet<string>;
}

/** For each input, the text that all calls pass as a literal. Unseen calls may pass any. */
function literalInputs(
  site: UdfSite,
  open: readonly Parameter[],
  inputs: ReadonlyMap<string, Value>,
  captures: Captures,
  run: Run,
): Map<Value, () => string | null> {
  const textAt = (position: number): string | null => {
    const texts = site.calls.map(({ arguments: given }) => {
      const isPlain = given.every(({ repeats, keyword }) => !repeats && !keyword);
      const literal = isPlain ? given[position]?.literal : null;
      const value = literal && captures.evaluate(literal, run);
      return value && isTerm(value) ? textOf(value) : null;
    });
    return new Set(texts).size === 1 ? (texts[0] ?? null) : null;
  };
  if (!areAllCallsSeen(site)) return new Map();
  return new Map(
    open.flatMap(({ local, mode }, position) => {
      const input = mode === "rest" ? undefined : inputs.get(local.name);
      return input ? [[input, (): string | null => textAt(position)] as const] : [];
    }),
  );
}

function openParameters(model: Closure, bound: Bound): Parameter[] {
  return model.definition.parameters.filter(
    ({ local, mode }, i) => (i >= bound.count || mode === "rest") && !bound.names.has(local.name),
  );
}

function valueFor(
  { local, mode }: { local: Local; mode: Parameter["mode"] },
  model: Closure,
  inputs: ReadonlyMap<string, Value>,
  /** Null where the creator has no signature to keep the defaults in. */
  namer: Namer | null,
): Value {
  const input = inputs.get(local.name);
  if (input) return mode === "rest" && isTerm(input) ? collectionOf(input, "tuple") : input;
  if (mode === "namedRest") return { kind: "mapping", entries: [] };
  const fallback = model.fallbacks.get(local) ?? refuse(`no call passes \`${local.name}\``);
  return namer ? namer.nameDefault(fallback, local.name) : fallback;
}
