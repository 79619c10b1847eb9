/** Looks a column up in a DataFrame, back through the steps that made it. */
import { BIGINT, STRING } from "../../../../engine/types.js";
import { columnOfSqlItem } from "../sql/expressions.js";
import type * as Ast from "../../syntax/ast.js";
import { DepthLimit } from "../../names/project.js";
import { likelyExternalName } from "../../names/resolve.js";
import { displayValue, evaluate, evaluateArgument } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { formOf, FRAME_METHODS } from "./forms.js";
import { columnArguments } from "./functions.js";
import { isListed, KEEPING, layoutOf, namesIn, POSITIONAL } from "./layouts.js";
import {
  amongst,
  columnOfItem,
  eitherOf,
  isSameName,
  MAYBE_THERE,
  namedBy,
  NOT_THERE,
  outputNameOf,
  present,
  type Found,
} from "./projections.js";
import {
  columnOfParameter,
  columnOfSchema,
  columnOfSource,
  columnOfUnknownFrame,
} from "./sources.js";
import { outputsOf } from "./transformers.js";
import { commonTypes } from "./type-rules.js";
import { anyOf, typed, type Scene } from "./type-sets.js";
import { hasStepsLeft, typeOfColumn } from "./typing.js";

/** Methods after which a column of the same name may have another type. */
const RETYPING = /^(unpivot|melt|transpose|crosstab|applyInPandasWithState|transformWithState\w*)$/;
const GROUPING = /^(group[bB]y|rollup|cube)$/;

export function columnOfFrames(name: string, scene: Scene): Found {
  return new Lookup(scene.places).inFrames(scene.frames, name);
}

const descent = new DepthLimit(500);

/** The frames that `df.alias(name)` names among the steps that made a scene's. Null if there is none. */
export function framesAliasedAs(name: string, scene: Scene): K.Possible | null {
  const aliased: K.Possible[] = [];
  const steps = new Set(scene.frames);
  for (const step of steps) {
    if (step.kind !== "code" || step.node.type !== "Call" || !hasStepsLeft()) continue;
    const { node, environment } = step;
    if (node.func.type !== "Attribute") continue;
    const method = node.func.attr;
    const earlier = evaluate(node.func.value, environment);
    const first = evaluateArgument(node, 0, "other", environment) ?? K.UNKNOWN;
    if (method === "alias") {
      if (isSameName(K.stringOf(first) ?? "", name)) aliased.push(earlier);
    } else if ([FRAME_METHODS, KEEPING, GROUPING].some((names) => names.test(method))) {
      for (const known of /join$/i.test(method) ? [...earlier, ...first] : earlier)
        steps.add(known);
    }
  }
  return aliased.length > 0 ? K.union(aliased) : null;
}

class Lookup {
  private readonly answers = new Map<K.Known, Map<string, Found>>();
  private twins?: Lookup;

  constructor(
    private readonly places: readonly Ast.Node[],
    /** Whether a later step drops one of two columns of a name, so that the frame may have both. */
    private readonly allowsTwins = false,
  ) {}

  withTwins(): Lookup {
    return this.allowsTwins ? this : (this.twins ??= new Lookup(this.places, true));
  }

  /** The column of one name among several sources of columns. */
  amongst(sources: readonly Found[]): Found {
    return this.allowsTwins ? { ...anyOf(sources), isPresent: false } : amongst(sources);
  }

  inFrames(frames: K.Possible, name: string): Found {
    return eitherOf(frames.map((frame) => this.inFrame(frame, name)));
  }

  private inFrame(frame: K.Known, name: string): Found {
    if (frame.kind === "input") return columnOfParameter(name, frame.parameter, this.places);
    if (frame.kind === "constant" && frame.value === null) return { ...NOT_THERE, isPresent: true };
    if (frame.kind !== "code") return columnOfUnknownFrame(name, this.places);

    const byName = this.answers.get(frame) ?? new Map<string, Found>();
    this.answers.set(frame, byName);
    let found = byName.get(name);
    if (!found) {
      // A frame that a loop makes from itself adds no type of its own.
      byName.set(name, { ...NOT_THERE, isPresent: true });
      found = hasStepsLeft()
        ? descent.run(() => this.inCode(frame, name), MAYBE_THERE)
        : MAYBE_THERE;
      byName.set(name, found);
    }
    return found;
  }

  private inCode({ node, environment }: K.Code, name: string): Found {
    const otherwise = (): Found => columnOfUnknownFrame(name, [...this.places, node]);
    if (node.type === "Attribute" && node.attr === "na") {
      return this.inFrames(evaluate(node.value, environment), name);
    }
    if (node.type !== "Call") return otherwise();
    if (likelyExternalName(node.func) === "pyspark.sql.functions.broadcast" && node.args[0]) {
      return this.inFrames(evaluate(node.args[0], environment), name);
    }
    if (node.func.type !== "Attribute") return otherwise();
    const step = new Step(this, node, node.func, environment, this.places);
    return columnOfSource(node, environment, name, this.places) ?? step.column(name) ?? otherwise();
  }
}

/** One call of a DataFrame's method. */
class Step {
  constructor(
    private readonly lookup: Lookup,
    private readonly call: Ast.Call,
    private readonly method: Ast.Attribute,
    private readonly environment: K.Environment,
    private readonly places: readonly Ast.Node[],
  ) {}

  private get scene(): Scene {
    return { frames: evaluate(this.method.value, this.environment), places: this.places };
  }

  private input = (name: string): Found => this.lookup.inFrames(this.scene.frames, name);

  private argument(index: number, keyword: string): K.Possible {
    return evaluateArgument(this.call, index, keyword, this.environment) ?? K.UNKNOWN;
  }

  /** Null for a method that we don't know. */
  column(name: string): Found | null {
    const { attr, value: receiver } = this.method;
    const isOnNa = receiver.type === "Attribute" && receiver.attr === "na";
    if (KEEPING.test(attr) || GROUPING.test(attr) || isOnNa) return this.input(name);
    if (POSITIONAL.test(attr)) return this.combined(name, this.counterpart(name));
    switch (attr) {
      case "withColumn":
        return this.replaced([[this.argument(0, "colName"), this.argument(1, "col")]], name);
      case "withColumns": {
        const mapping = K.only(this.argument(0, "colsMap"));
        return mapping?.kind === "mapping" ? this.replaced(mapping.entries, name) : MAYBE_THERE;
      }
      case "withColumnRenamed":
        return this.renamed(this.argument(0, "existing"), this.argument(1, "new"), name);
      case "drop":
        return this.dropped(name);
      case "select":
        return this.projected(name);
      case "agg":
      case "count":
      case "sum":
      case "avg":
      case "mean":
      case "min":
      case "max":
        return this.aggregated(name);
      case "join":
      case "crossJoin":
        return this.joined(name);
      case "unionByName":
        return this.combined(name, name);
      case "withColumnsRenamed":
        return this.renamedAtOnce(name);
      case "toDF":
        return this.renamedInOrder(name);
      case "to":
        return columnOfSchema(this.argument(0, "schema"), name);
      case "mapInPandas":
      case "mapInArrow":
      case "applyInPandas":
      case "applyInArrow":
        return columnOfSchema(this.argument(1, "schema"), name);
      case "describe":
      case "summary":
        return { ...typed(STRING), isPresent: false };
      case "transform":
        return this.transformed(name);
      case "selectExpr":
        return this.selectedInSql(name);
      default:
        return RETYPING.test(attr) ? MAYBE_THERE : null;
    }
  }

  private replaced(entries: readonly (readonly [K.Possible, K.Possible])[], name: string): Found {
    const made = amongst(
      entries.map(([key, value]) => namedBy(key, name, () => typeOfColumn(value, this.scene))),
    );
    if (made.isPresent) return made;
    const kept = this.input(name);
    return { ...anyOf([made, kept]), isPresent: kept.isPresent };
  }

  private dropped(name: string): Found {
    const given = displayValue(this.call.args, this.environment);
    const names = K.itemsOf(given)?.map(K.stringOf);
    if (names?.some((own) => own !== null && isSameName(own, name))) return NOT_THERE;
    if (names && !names.includes(null)) return this.input(name);
    // `left.join(right).drop(right.name)` leaves the other column of that name.
    const mayDropTwin = K.anyItemOf(given).some(
      (known) => !K.isText(known) && isSameName(outputNameOf(known) ?? name, name),
    );
    const lookup = mayDropTwin ? this.lookup.withTwins() : this.lookup;
    return { ...lookup.inFrames(this.scene.frames, name), isPresent: false };
  }

  private renamed(from: K.Possible, to: K.Possible, name: string): Found {
    const [old, given] = [K.stringOf(from), K.stringOf(to)];
    if (given !== null && !isSameName(given, name)) {
      if (old !== null) return isSameName(old, name) ? NOT_THERE : this.input(name);
      return { ...this.input(name), isPresent: false };
    }
    if (old === null) return MAYBE_THERE;
    const moved = this.input(old);
    // Renaming a column that isn't there does nothing.
    if (given !== null && (moved.isPresent || moved.types?.length)) return moved;
    return { ...anyOf([moved, this.input(name)]), isPresent: false };
  }

  /** Spark 3.5 renames one by one in no fixed order, so a chain of names has no sure result. */
  private renamedAtOnce(name: string): Found {
    const mapping = K.only(this.argument(0, "colsMap"));
    const entries = mapping?.kind === "mapping" ? mapping.entries : null;
    const olds = namesIn(entries?.map(([key]) => key) ?? null);
    const news = namesIn(entries?.map(([, value]) => value) ?? null);
    if (!olds || !news) return MAYBE_THERE;
    const names = [...olds, ...news].map((each) => each.toLowerCase());
    if (new Set(names).size < names.length) return MAYBE_THERE;
    const index = names.indexOf(name.toLowerCase()) % olds.length;
    const [old, given] = [olds[index], news[index]];
    if (old === undefined || given === undefined) return this.input(name);
    return this.renamed(K.constant(old), K.constant(given), name);
  }

  private renamedInOrder(name: string): Found {
    const given = K.itemsOf(displayValue(this.call.args, this.environment));
    const names = namesIn(given);
    const layout = layoutOf(this.scene.frames);
    // An RDD's `toDF` takes a schema instead.
    const schema = this.argument(0, "schema");
    if (schema.every(({ kind }) => kind === "type")) return columnOfSchema(schema, name);
    if (!names || !isListed(layout) || layout.length !== names.length) return MAYBE_THERE;
    const old = layout[names.findIndex((each) => isSameName(each, name))];
    return old === undefined ? NOT_THERE : present(this.input(old));
  }

  /** The other frame's column at the same place. */
  private counterpart(name: string): string | null {
    const [own, other] = [layoutOf(this.scene.frames), layoutOf(this.argument(0, "other"))];
    if (!isListed(own) || !isListed(other)) return own !== null && own === other ? name : null;
    return other[own.findIndex((each) => isSameName(each, name))] ?? null;
  }

  private combined(name: string, counterpart: string | null): Found {
    if (counterpart === null) return MAYBE_THERE;
    const sides = [this.input(name), this.lookup.inFrames(this.argument(0, "other"), counterpart)];
    const either = eitherOf(sides);
    if (either.shape?.kind === "vector" || (either.types && either.types.length <= 1))
      return either;
    const isTyped = sides.every(({ types }) => types?.length);
    return isTyped ? { ...commonTypes(sides), isPresent: either.isPresent } : MAYBE_THERE;
  }

  /** `transformer.transform(df)`. A function's `df.transform(step)` is followed as a value. */
  private transformed(name: string): Found | null {
    const outputs = outputsOf(this.scene.frames);
    if (!outputs || this.call.args.length + this.call.keywords.length > 1) return null;
    const output = outputs.findLast((each) => isSameName(each.name, name));
    return output
      ? present(output.typing)
      : this.lookup.inFrames(this.argument(0, "dataset"), name);
  }

  private projected(name: string): Found {
    const given = columnArguments(this.call, this.environment);
    const inItem = (item: K.Possible): Found =>
      eitherOf(item.map((known) => columnOfItem(known, name, this.scene, this.input)));
    const items = K.itemsOf(given);
    if (items) return this.lookup.amongst(items.map(inItem));
    return { ...inItem(K.anyItemOf(given)), isPresent: false };
  }

  private aggregated(name: string): Found {
    const grouped = K.only(this.scene.frames);
    const call = grouped?.kind === "code" && grouped.node.type === "Call" ? grouped.node : null;
    const method =
      call?.func.type === "Attribute" && GROUPING.test(call.func.attr) ? call.func : null;
    if (!call || !method || grouped?.kind !== "code") return MAYBE_THERE;
    const keys = new Step(this.lookup, call, method, grouped.environment, this.places).projected(
      name,
    );
    if (this.method.attr === "agg") return amongst([keys, this.projected(name)]);
    const isCount = this.method.attr === "count" && isSameName(name, "count");
    return isCount ? present(typed(BIGINT)) : keys;
  }

  private joined(name: string): Found {
    const left = this.input(name);
    const given = (index: number, keyword: string): K.Possible | null =>
      evaluateArgument(this.call, index, keyword, this.environment);
    const how = K.stringOf(given(2, "how") ?? K.constant("inner"))?.toLowerCase();
    if (how !== undefined && /semi|anti/.test(how)) return left;
    const right = this.lookup.inFrames(this.argument(0, "other"), name);

    const on = given(1, "on") ?? K.sequence([]);
    const keys = on.flatMap((known) => (known.kind === "sequence" ? known.items.flat() : [known]));
    const mayBeKey = keys.some(
      (key) => formOf(key) !== "column" && isSameName(K.stringOf([key]) ?? name, name),
    );
    if (!mayBeKey) return this.lookup.amongst([left, right]);
    if (left.isPresent && how !== undefined && /^(inner|left)/.test(how)) return left;
    const both = anyOf([left, right]);
    return both.types?.length === 1 ? { ...both, isPresent: false } : MAYBE_THERE;
  }

  private selectedInSql(name: string): Found {
    const texts = K.itemsOf(columnArguments(this.call, this.environment))?.map(K.stringOf);
    if (!texts) return MAYBE_THERE;
    const columns = texts.map((text) => columnOfSqlItem(text, name, this.scene, this.input));
    return this.lookup.amongst(columns);
  }
}
