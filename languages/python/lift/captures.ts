/** The values of what a UDF reads from around it, worked out from the text alone. */

import { positional } from "../../../compiler/lowering/values.js";
import type { Value, Expression, Run } from "../../../compiler/lowering/model.js";
import { UnknownInput } from "../../../compiler/options.js";
import { refuse } from "../../../compiler/refusal.js";
import { NULL } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { isOfClass } from "../library/classes.js";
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
import { isCode, objectOf } from "./objects.js";
import { argumentsOf, externalName, mayChange, resolve, setupOf } from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import type { UdfSite } from "../udfs/site.js";
import { isBroadcast, isSameConstant, unknownScalar, withoutNames } from "./constants.js";
import { attempt, onDriver, partOf, specialCall, thunk } from "./driver.js";
import { enumMember } from "./enums.js";
import { liftExpression } from "./expressions.js";
import { liftFunction } from "./functions.js";
import { expressionAt, Lifter } from "./lifter.js";
import type { Namer } from "./namer.js";
import { isData, liftSetup, variablesOf } from "./replay.js";
import { evaluate } from "../../../compiler/lowering/expressions.js";
import { liftBlock } from "./statements.js";

const GRAMMAR = { expression: liftExpression, block: liftBlock };
const DEEPEST_DEFINITION = 30;

export class Captures {
  /** The terms for the names that `UnknownInput` asked for, in the current run. */
  inputs: ReadonlyMap<string, Term> = new Map();
  private readonly constants = new Map<Ast.Node, Value>();
  private readonly lifted = new Map<Ast.Node, Map<unknown, Expression>>();
  private depth = 0;

  constructor(
    private readonly site: UdfSite,
    readonly namer: Namer,
    /** The def or lambda that the creator is modelled on. */
    private readonly home: Ast.Node | null,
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
    const value =
      specialCall(node, (part) => this.evaluate(part, run, circumstances)) ??
      this.compute(node, run, circumstances);
    // The next run must come upon the same assumptions.
    const isCertain = run.assumptions.size === 0 && !run.postponed;
    if (isCertain && withoutNames(value) === value) this.constants.set(node, value);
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
      return thunk(node, lifter, () =>
        expressionAt(node, { kind: "function", definition: liftFunction(node, lifter) }),
      );
    });
    return evaluate(form, null, run);
  }

  decorated(value: Value, decorators: readonly Ast.Decorator[], run: Run): Value {
    return decorators.reduceRight(
      (inner, decorator) =>
        onDriver(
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
      if (isBroadcast(owner) && reference.attr === "value" && this.depth === 0) {
        const source = this.namer.sourceOf(reference, true, false);
        return this.namer.read(owner.value, reference, source, denotation);
      }
      return run.each([owner], ([plain = NULL]) =>
        plain.kind === "native" && plain.member
          ? plain.member(reference.attr, run)
          : member(plain, reference.attr, run),
      );
    }
    const isUnknown = denotation.kind === "unknown" && !denotation.default;
    const change = isUnknown ? null : mayChange(reference, circumstances);
    const isUnsettled = change !== null || (isUnknown && !denotation.likely);
    const built =
      isUnsettled && reference.type === "Name" ? this.replay(reference, run) : undefined;
    if (change && !built) refuse(change.reason, placeOf(change.node));
    const isDirect = this.depth === 0;
    const source = this.namer.sourceOf(reference, isDirect, isCode(denotation));
    const value =
      built ?? this.deeper(reference, () => this.valueOf(denotation, reference, source, run));
    return isDirect
      ? this.namer.read(value, reference, source, denotation)
      : this.namer.readIndirectly(value, reference, denotation);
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
        return objectOf(denotation, reference, (found, now) =>
          this.valueOf(found, reference, null, now),
        );
      case "value":
        return this.evaluate(denotation.expression, run);
      case "unpacked":
        return partOf(this.evaluate(denotation.expression, run), denotation.path, run);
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
        if (denotation.default)
          return (
            this.passedByHost(denotation.default, reference, source, run) ??
            refuse(denotation.reason)
          );
        if (!denotation.likely) return refuse(denotation.reason);
        run.assume(`that ${denotation.likely.assumption}`);
        return this.valueOf(denotation.likely.denotation, reference, source, run);
    }
  }

  /** A notebook's parameter, of which its default tells only the class. */
  private passedByHost(
    given: Ast.Expression,
    reference: Ast.Expression,
    source: string | null,
    run: Run,
  ): Value | null {
    const [example] = attempt(() => [this.evaluate(given, run)], run) ?? [];
    if (!example || source === null || this.depth > 1) return null;
    const known = this.inputs.get(source);
    // A host may pass a float for an int.
    if (isOfClass(example, "int", "float") && !known) throw new UnknownInput(source, true);
    if (isOfClass(example, "str", "bool")) return unknownScalar(source, [example]);
    return known ?? this.namer.unknownTable(example, reference, source);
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
      const form = thunk(read, lifter, () => liftSetup(read, setup, first, lifter));
      return onDriver(read, () => evaluate(form, null, run), run);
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
    const unknown = source !== null && values ? unknownScalar(source, values) : null;
    if (unknown && (!isFixed || this.namer.ignoresArguments())) return unknown;
    if (isFixed) return first;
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

  private compute(node: Ast.Expression, run: Run, circumstances: Circumstances): Value {
    const form = this.lift(node, circumstances.parameters, () => {
      const lifter = this.lifter(node, circumstances, null);
      return thunk(node, lifter, () => liftExpression(node, lifter));
    });
    return onDriver(node, () => evaluate(form, null, run), run);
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
    return new Lifter(GRAMMAR, root, { capture, receiver, entry: this.home }, adopted);
  }

  private lift(node: Ast.Node, variant: unknown, make: () => Expression): Expression {
    const variants = this.lifted.get(node) ?? new Map<unknown, Expression>();
    const form = variants.get(variant) ?? make();
    this.lifted.set(node, variants.set(variant, form));
    return form;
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
