/** The values of what a UDF reads from around it, worked out from the text alone. */

import { isTerm, positional, type Value } from "../../../compiler/lowering/values.js";
import type { Run } from "../../../compiler/lowering/run.js";
import { Refusal, refuse } from "../../../compiler/refusal.js";
import { integer, NULL } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { classOf, describe } from "../library/classes.js";
import { sessionZone } from "../library/dates/idioms.js";
import type { PyObject } from "../library/domain.js";
import { orderedItems } from "../library/iteration.js";
import { external, member } from "../library/members.js";
import type {
  Circumstances,
  DecoratedFunction,
  Denotation,
  PlainFunction,
} from "../names/denotation.js";
import { placeOf, textOf } from "../names/project.js";
import type { Variable } from "../names/scopes.js";
import {
  argumentsOf,
  borrowedSpelling,
  externalName,
  isVisibleAs,
  mayBeReboundLater,
  mayChange,
  memberOf,
  resolve,
  setupOf,
} from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";
import type { UdfSite } from "../udfs/site.js";
import {
  type Broadcast,
  broadcastOf,
  isBroadcast,
  isSameConstant,
  named,
  unknownScalar,
  withoutNames,
} from "./constants.js";
import { enumMember, functionalEnum } from "./enums.js";
import { liftExpression } from "./expressions.js";
import { liftFunction } from "./functions.js";
import { expressionAt, Lifter, statementAt } from "./lifter.js";
import { isData, liftSetup, variablesOf } from "./replay.js";
import { evaluate } from "../../../compiler/lowering/expressions.js";
import type { Expression } from "../../../compiler/lowering/form.js";

/**
 * How much of what is captured the creator reads by name. Each is tried if the one before is
 * refused: a name keeps the constant editable, but a value lets the compiler do more.
 */
export const NAMINGS = ["everything", "known-arguments", "scalars", "nothing"] as const;
export type Naming = (typeof NAMINGS)[number];

const DEEPEST_DEFINITION = 30;

/** Asks for a captured name whose value isn't in the text to be treated as one more input. */
export class UnknownInput extends Error {
  constructor(
    readonly source: string,
    /** Its annotation says `float`, for which an int passes too. */
    readonly isNumber = false,
  ) {
    super(source);
  }
}

export class Captures {
  /** The namings that would have given another value for something. */
  readonly alternatives = new Set<Naming>();
  /** The terms for the names that `UnknownInput` asked for, in the current run. */
  inputs: ReadonlyMap<string, Term> = new Map();
  /** The constants that the UDF's own code reads, as it spells them. */
  readonly constantsRead = new Set<string>();
  private readonly constants = new Map<Ast.Node, Value>();
  private readonly lifted = new Map<Ast.Node, Map<unknown, Expression>>();
  private depth = 0;

  constructor(
    private readonly site: UdfSite,
    private readonly naming: Naming,
    /** Where the creator's own names are: its def or lambda, and its parameters. */
    private readonly home: { readonly node: Ast.Node | null; readonly hidden: ReadonlySet<string> },
  ) {}

  /** The value of an expression that the driver evaluates. It must not raise. */
  evaluate(
    node: Ast.Expression,
    run: Run,
    circumstances: Circumstances = this.site.circumstances,
  ): Value {
    if (node.type === "Name" || node.type === "Attribute")
      return this.capture(node, run, circumstances);
    if (node.type === "Lambda")
      return this.functionOf({ kind: "function", node, receiver: null }, run);
    const known = this.constants.get(node);
    if (known) return known;
    const value = this.special(node, run, circumstances) ?? this.compute(node, run, circumstances);
    if (withoutNames(value) === value) this.constants.set(node, value);
    return value;
  }

  functionOf({ node, receiver }: PlainFunction | DecoratedFunction, run: Run): Value {
    const self = receiver ? (node.parameters[0] ?? null) : null;
    const parameters = self && receiver ? new Map([[self, receiver]]) : undefined;
    const circumstances = parameters
      ? { ...this.site.circumstances, parameters }
      : this.site.circumstances;
    const form = this.lift(node, receiver?.node, () => {
      const lifter = this.lifter(node, circumstances, self);
      // Its defaults may hold comprehensions, whose variables need a function to live in.
      return this.thunk(node, lifter, () =>
        expressionAt(node, { kind: "function", definition: liftFunction(node, lifter) }),
      );
    });
    return evaluate(form, null, run);
  }

  decorated(value: Value, decorators: readonly Ast.Decorator[], run: Run): Value {
    return decorators.reduceRight(
      (inner, decorator) =>
        this.onDriver(
          decorator,
          () => run.call(this.evaluate(decorator.value, run), positional(inner)),
          run,
        ),
      value,
    );
  }

  private capture(
    reference: Ast.Name | Ast.Attribute,
    run: Run,
    circumstances: Circumstances,
  ): Value {
    const denotation = resolve(reference, circumstances);
    if (
      denotation.kind === "value" &&
      denotation.expression === reference &&
      reference.type === "Attribute"
    ) {
      const owner = this.evaluate(reference.value, run, circumstances);
      const change = isBroadcast(owner) ? mayChange(reference, circumstances) : null;
      if (change) refuse(change.reason, placeOf(change.node));
      return run.each([owner], ([plain = NULL]) =>
        plain.kind === "native" && plain.member
          ? plain.member(reference.attr, run)
          : member(plain, reference.attr, run),
      );
    }
    const change = denotation.kind === "unknown" ? null : mayChange(reference, circumstances);
    const isUnsettled = change !== null || (denotation.kind === "unknown" && !denotation.likely);
    const built =
      isUnsettled && reference.type === "Name" ? this.replay(reference, run) : undefined;
    if (change && !built) refuse(change.reason, placeOf(change.node));
    const source = this.isVisible(reference)
      ? textOf(reference)
      : isCode(denotation)
        ? null
        : this.borrowed(reference);
    const value = built
      ? this.name(built, source)
      : this.deeper(reference, () => this.valueOf(denotation, reference, source, run));
    const isConstant =
      withoutNames(value) !== null || ["re.Pattern", "Enum"].includes(classOf(value));
    if (isConstant && this.depth === 0 && !["external", "enum-member"].includes(denotation.kind))
      this.constantsRead.add(source ?? textOf(reference));
    return value;
  }

  private valueOf(
    denotation: Denotation,
    reference: Ast.Expression,
    source: string | null,
    run: Run,
  ): Value {
    switch (denotation.kind) {
      case "external":
        return external(denotation.name);
      case "function":
        return this.functionOf(denotation, run);
      case "decorated":
        return this.decorated(this.functionOf(denotation, run), denotation.decorators, run);
      case "enum-member":
        return enumMember(denotation.node, denotation.name, () =>
          this.evaluate(denotation.value, run),
        );
      case "module":
      case "class":
      case "instance":
        return this.objectOf(denotation, reference);
      case "value":
        return this.name(this.evaluate(denotation.expression, run), source);
      case "unpacked":
        return this.name(
          partOf(this.evaluate(denotation.expression, run), denotation.path, run),
          source,
        );
      case "parameter": {
        const given = argumentsOf(denotation.parameter);
        const values = (): Value[] | null =>
          given && given.map((argument) => this.evaluate(argument, run));
        return this.oneOf(values, reference, source, denotation.parameter.annotation, run);
      }
      case "loop-variable": {
        const values = (): Value[] | null => {
          const items = orderedItems(this.evaluate(denotation.iterable, run), run);
          return items.kind === "sequence"
            ? items.items.map((item) => partOf(item, denotation.path, run))
            : null;
        };
        return this.oneOf(values, reference, source, null, run);
      }
      case "unknown":
        if (!denotation.likely) return refuse(denotation.reason);
        run.assume(`that ${denotation.likely.assumption}`);
        return this.valueOf(denotation.likely.denotation, reference, source, run);
    }
  }

  /** What a name holds once the statements that build it have run. */
  private replay(read: Ast.Name, run: Run): Value | undefined {
    const setup = setupOf(read);
    if (!setup || this.constants.has(read)) return this.constants.get(read);
    const compute = (): Value => {
      const { parameter } = setup;
      const given = parameter && argumentsOf(parameter)?.map((each) => this.evaluate(each, run));
      const first = parameter && this.oneOf(() => given ?? null, read, null, null, run);
      const lifter = this.lifter(read, {}, null, variablesOf(read, setup));
      const form = this.thunk(read, lifter, () => liftSetup(read, setup, first, lifter));
      return this.onDriver(read, () => evaluate(form, null, run), run);
    };
    const assumed = run.assumptions.size;
    const [value] = attempt(() => [this.deeper(read, compute)], run) ?? [];
    if (!value || !isData(value)) return undefined;
    if (assumed === 0 && run.assumptions.size === 0 && !run.postponed)
      this.constants.set(read, value);
    return value;
  }

  /** A parameter or a loop's variable, which holds one of several values. */
  private oneOf(
    compute: () => Value[] | null,
    reference: Ast.Expression,
    source: string | null,
    annotation: Ast.Expression | null,
    run: Run,
  ): Value {
    const known = source === null ? undefined : this.inputs.get(source);
    if (known && !annotation && mayBeTuple(reference))
      run.assume(`that \`${textOf(reference)}\` is no tuple (annotate it to make it safe)`);
    if (known) return known;
    const values = attempt(compute, run);
    const [first] = values ?? [];
    const isFixed = first !== undefined && values?.every((value) => isSameConstant(value, first));
    const hidden = source !== null && values ? unknownScalar(source, values) : null;
    if (isFixed && hidden && this.naming === "everything") this.alternatives.add("known-arguments");
    if (hidden && (!isFixed || this.naming === "everything")) return hidden;
    if (isFixed) return this.name(first, source);
    if (source !== null && !values) {
      const declared = annotation && externalName(annotation);
      const isNumber = declared === "builtins.float";
      const annotated = declared && !isNumber ? unknownScalar(source, [], declared) : null;
      if (annotated) return annotated;
      throw new UnknownInput(source, isNumber);
    }
    return refuse(
      `\`${textOf(reference)}\` ${values ? "takes several values" : "is known only when the job runs"}`,
    );
  }

  private name(value: Value, source: string | null): Value {
    const plain = withoutNames(value);
    if (!plain) return isBroadcast(value) && source ? this.nameBroadcast(value, source) : value;
    if (source === null) return plain;
    const isScalar = isTerm(plain) && !["list", "dict"].includes(classOf(plain));
    if (this.naming === "nothing" || (this.naming === "scalars" && !isScalar)) return plain;
    const result = named(plain, source);
    if (result !== plain) this.alternatives.add(isScalar ? "nothing" : "scalars");
    return result;
  }

  private nameBroadcast(broadcast: Broadcast, source: string): Value {
    return broadcastOf(this.name(broadcast.value, `${source}.value`));
  }

  /** Whether the creator can read it by writing the same text. */
  private isVisible(reference: Ast.Expression): boolean {
    if (reference.type === "Attribute")
      return this.isVisible(reference.value) && !/^__\w*[^_]$/.test(reference.attr);
    if (reference.type !== "Name" || this.home.hidden.has(reference.id)) return false;
    if (mayBeReboundLater(reference, this.site.circumstances.moments)) return false;
    const { node } = this.home;
    const isInside =
      node !== null && isWithin(reference, node) && isWithin(node, this.site.node.parent ?? node);
    return isInside || (this.depth === 0 && isVisibleAs(reference, this.site.node));
  }

  /** How the creator can read a constant of the file that the UDF's function comes from. */
  private borrowed(reference: Ast.Expression): string | null {
    if (reference.type === "Attribute") {
      const owner = /^__\w*[^_]$/.test(reference.attr) ? null : this.borrowed(reference.value);
      return owner && `${owner}.${reference.attr}`;
    }
    if (reference.type !== "Name" || this.depth > 0) return null;
    const spelling = borrowedSpelling(reference, this.site.node);
    return this.home.hidden.has(spelling?.split(".")[0] ?? "") ? null : spelling;
  }

  private objectOf(denotation: Denotation, reference: Ast.Expression): Value {
    const attribute = (name: string, run: Run): Value => {
      const found = memberOf(denotation, name);
      if (!found || !isCode(found))
        refuse(
          `\`${textOf(reference)}.${name}\` is read through another name, so a change to it can't be ruled out`,
        );
      return this.valueOf(found, reference, null, run);
    };
    const call = (): never => refuse(`calling \`${textOf(reference)}\` has no translation`);
    const truth = (): never => refuse(`the truth of \`${textOf(reference)}\` isn't known`);
    const name = denotation.kind === "instance" ? "object" : denotation.kind;
    const object: PyObject = { kind: "native", name, member: attribute, call, truth };
    return object;
  }

  private special(node: Ast.Expression, run: Run, circumstances: Circumstances): Value | null {
    if (node.type !== "Call") return null;
    const [argument] = [...node.args, ...node.keywords.map((keyword) => keyword.value)];
    const isOfContext =
      node.func.type === "Attribute" &&
      node.func.attr === "broadcast" &&
      !externalName(node.func)?.includes("functions");
    if (isOfContext && argument) return broadcastOf(this.evaluate(argument, run, circumstances));
    const readsZone =
      /\bconf\.get$/.test(textOf(node.func)) &&
      node.args.length === 1 &&
      argument?.type === "Constant" &&
      argument.value === "spark.sql.session.timeZone";
    if (readsZone) return sessionZone();
    return externalName(node.func) === "enum.Enum" ? functionalEnum(node) : null;
  }

  private compute(node: Ast.Expression, run: Run, circumstances: Circumstances): Value {
    const form = this.lift(node, circumstances.parameters, () => {
      const lifter = this.lifter(node, circumstances, null);
      return this.thunk(node, lifter, () => liftExpression(node, lifter));
    });
    return this.onDriver(node, () => evaluate(form, null, run), run);
  }

  /** An error on the driver would have stopped the job before any row, so no row's `try` may see it. */
  private onDriver(node: Ast.Node, compute: () => Value, run: Run): Value {
    const fail = (): never =>
      refuse(`\`${textOf(node).split("\n")[0] ?? ""}\` may raise an error`, placeOf(node));
    run.handlers++;
    try {
      return run.intercept(compute, () => true, fail);
    } finally {
      run.handlers--;
    }
  }

  private deeper(reference: Ast.Expression, compute: () => Value): Value {
    if (this.depth > DEEPEST_DEFINITION)
      refuse(`\`${textOf(reference)}\` is defined in terms of itself`);
    this.depth++;
    try {
      return compute();
    } finally {
      this.depth--;
    }
  }

  private lifter(
    root: Ast.Node,
    circumstances: Circumstances,
    receiver: Ast.Parameter | null,
    adopted?: ReadonlySet<Variable>,
  ): Lifter {
    const capture = (reference: Ast.Name | Ast.Attribute, run: Run): Value =>
      this.capture(reference, run, circumstances);
    return new Lifter(root, { capture, receiver, entry: this.home.node }, adopted);
  }

  private lift(node: Ast.Node, variant: unknown, make: () => Expression): Expression {
    const variants = this.lifted.get(node) ?? new Map<unknown, Expression>();
    const form = variants.get(variant) ?? make();
    this.lifted.set(node, variants.set(variant, form));
    return form;
  }

  /** The call of a function that only gives the expression. */
  private thunk(node: Ast.Node, lifter: Lifter, make: () => Expression): Expression {
    const definition = lifter.within(node, (locals) => {
      const body = [statementAt(node, { kind: "return", value: make() })];
      return {
        name: "<driver>",
        parameters: [],
        locals,
        body,
        place: placeOf(node),
        keepsComments: false,
      };
    });
    return expressionAt(node, {
      kind: "call",
      callee: expressionAt(node, { kind: "function", definition }),
      args: [],
    });
  }
}

/** No column is a tuple, so no guess of a type tries one, but these take one in the place of a scalar. */
function mayBeTuple(reference: Ast.Expression): boolean {
  const { parent } = reference;
  if (parent?.type === "BinOp") {
    const isTemplate = parent.left.type === "Constant" && typeof parent.left.value === "string";
    return parent.op === "%" && isTemplate;
  }
  const method = parent?.type === "Call" && parent.func.type === "Attribute" && parent.func.attr;
  return method === "startswith" || method === "endswith";
}

function isCode({ kind }: Denotation): boolean {
  return ["function", "decorated", "external", "class", "module", "enum-member"].includes(kind);
}

function partOf(value: Value, path: readonly number[], run: Run): Value {
  return path.reduce((whole, position) => {
    if (whole.kind !== "sequence")
      refuse(`unpacking ${describe(whole)} outside the UDF has no translation`);
    return run.operate("[]", whole, integer(position));
  }, value);
}

/** Null if the values can't be worked out. */
function attempt(compute: () => Value[] | null, run: Run): Value[] | null {
  const before = run.state;
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof Refusal) && !(error instanceof UnknownInput)) throw error;
    run.state = before;
    return null;
  }
}
