/** The graph of a TypeScript job, as it is seen from one call. */

import { type Argument, evaluatedOn, type JobCall, jobCall } from "../../../job/calls.js";
import { destinationsOf } from "../../../job/destinations.js";
import type { Column, Frame, FrameUse, Job } from "../../../job/graph.js";
import { lazyEither, makeColumn, makeFrame } from "../../../job/nodes.js";
import { Query } from "../../../job/query.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { descendants, methodCalledOn } from "../syntax.js";
import { argumentsOf } from "../udfs/definitions.js";
import { type Builder, originOf } from "./builder.js";
import { usesOfColumn } from "./column-uses.js";
import { plainColumn, readColumn, typeByEngine } from "./columns.js";
import { inputBoundary, unknownBoundary } from "./hints.js";
import { readStep } from "./steps.js";
import { isFilledOutside, type Source, sourcesOf } from "./values.js";

export interface TypeScriptCall {
  readonly call: JobCall;
  readonly arguments: readonly Argument[];
}

const calls = new WeakMap<Names, Map<TS.Node, TypeScriptCall>>();

export function callInJob(node: TS.CallExpression, names: Names): TypeScriptCall {
  const known = calls.get(names) ?? new Map<TS.Node, TypeScriptCall>();
  const found = known.get(node) ?? new TypeScriptJob(names, node).readCall(node);
  calls.set(names, known.set(node, found));
  return found;
}

export function columnAt(node: TS.Expression, names: Names): Column {
  return new TypeScriptJob(names, node).column(node, false);
}

/** No later step can tell a creator from a UDF on the engine, so frames aren't followed forwards. */
function unfollowed(node: TS.Node): FrameUse[] {
  return [{ kind: "lost", origin: originOf(node), reason: "its uses aren't followed" }];
}

class TypeScriptJob implements Builder, Job {
  private readonly made = new Map<Source, Column>();
  private readonly steps = new Map<Source, Frame>();
  private readonly frames = new Map<TS.Node, Frame>();

  constructor(
    readonly names: Names,
    readonly call: TS.Node,
  ) {}

  readCall(call: TS.CallExpression): TypeScriptCall {
    const column = this.columnMadeBy(call);
    const { origin } = column;
    const destinations = destinationsOf(column);
    const unknown = makeFrame(
      { kind: "opaque", inputs: [], columns: [], ...unknownBoundary(this) },
      origin,
    );
    return {
      call: jobCall({ origin, column, query: new Query(this), destinations }),
      arguments: argumentsOf(call, this.names).map((node) => ({
        origin: originOf(node),
        values: this.columns([node]).flatMap((each) => evaluatedOn(each, destinations, unknown)),
      })),
    };
  }

  column(node: TS.Expression, takesName: boolean): Column {
    const option = (source: Source): Column => {
      if (ts.isParameter(source)) {
        const isOutside = isFilledOutside(source, this.names);
        return makeColumn({ kind: "opaque", args: [], isOutside }, originOf(source));
      }
      const plain = plainColumn(source, takesName, this.names);
      return plain ? makeColumn(plain, originOf(source)) : this.columnMadeBy(source);
    };
    const options = (): Column[] => sourcesOf(node, this.names).map(option);
    return makeColumn(lazyEither(options), originOf(node));
  }

  columns(nodes: readonly TS.Expression[]): Column[] {
    return nodes.flatMap((node) => {
      const list = ts.isSpreadElement(node) ? node.expression : node;
      const value = this.names.valueOf(list);
      const mayGrow =
        ts.isIdentifier(list) &&
        this.names.referencesTo(list).some((use) => methodCalledOn(use) !== null);
      if (ts.isArrayLiteralExpression(value) && !mayGrow) return this.columns(value.elements);
      if (!ts.isSpreadElement(node)) return this.column(node, true);
      return makeColumn({ kind: "many", item: this.column(node.expression, true) }, originOf(node));
    });
  }

  columnMadeBy(node: TS.Expression): Column {
    const column =
      this.made.get(node) ??
      makeColumn(
        { ...readColumn(node, this), typeRule: typeByEngine(node, this.names) },
        originOf(node),
        () => usesOfColumn(node, this),
      );
    this.made.set(node, column);
    return column;
  }

  frame(node: TS.Expression): Frame {
    const options = (): Frame[] => sourcesOf(node, this.names).map((each) => this.stepMadeBy(each));
    const frame = this.frames.get(node) ?? makeFrame(lazyEither(options), originOf(node));
    this.frames.set(node, frame);
    return frame;
  }

  stepMadeBy(source: Source): Frame {
    const read = (): Parameters<typeof makeFrame>[0] => {
      if (!ts.isParameter(source)) return readStep(source, this);
      return isFilledOutside(source, this.names)
        ? { kind: "source", ...inputBoundary(this) }
        : { kind: "opaque", inputs: [], columns: [], ...unknownBoundary(this) };
    };
    const step =
      this.steps.get(source) ?? makeFrame(read(), originOf(source), () => unfollowed(source));
    this.steps.set(source, step);
    return step;
  }

  occurrencesOf(builtins: readonly string[]): readonly Column[] {
    const isOne = (node: TS.Node): node is TS.CallExpression =>
      ts.isCallExpression(node) &&
      builtins.includes(this.names.engineNameOf(node.expression) ?? "");
    return this.names.program.files
      .filter(({ text }) => builtins.some((name) => text.includes(`${name}(`)))
      .flatMap((file) => descendants(file).filter(isOne))
      .map((node) => this.columnMadeBy(node));
  }

  mayReadSchemaAfter(): boolean {
    return true;
  }

  hintedAtCall(): null {
    return null;
  }
}
