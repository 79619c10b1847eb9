/** The graph of a PySpark job, as it is seen from one call. */
import type { Column, Exit, Frame, FrameNode, Job } from "../../../job/graph.js";
import { lazyEither, makeColumn, makeFrame } from "../../../job/nodes.js";
import { Budget, Query } from "../../../job/query.js";
import { typed, type Typing } from "../../../job/typings.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { evaluate, rootEnvironment } from "../udfs/values/evaluate.js";
import type * as K from "../udfs/values/known.js";
import { type Builder, nodeOf, originOf, type Role } from "./builder.js";
import { usesOfColumn } from "./column-uses.js";
import { columnOfValue, ColumnReader } from "./columns.js";
import { usesOfFrame } from "./frame-uses.js";
import { typesHintedAt } from "./hints.js";
import { occurrencesOf } from "./occurrences.js";
import { unknownBoundary } from "./sources.js";
import { stepsOfQuery } from "./sql.js";
import { frameOfValue, readStep } from "./steps.js";

const READS_SCHEMA = /\.schema\b(?!\s*\()|assert\w*(df|frame|schema)\w*|\bjdbc\b|avro/i;

/** The nodes that code makes, by the call or the round in which it runs. */
class Made<Value> {
  private readonly all = new Map<K.Environment, Map<Ast.Node, Value>>();

  at(node: Ast.Node, environment: K.Environment, make: () => Value): Value {
    const byNode = this.all.get(environment) ?? new Map<Ast.Node, Value>();
    const value = byNode.get(node) ?? make();
    this.all.set(environment, byNode.set(node, value));
    return value;
  }
}

export class PythonJob implements Builder, Job {
  private readonly columns = new Made<Column>();
  private readonly steps = new Made<Frame>();
  private readonly frames = new Made<Frame>();
  private readonly queries = new Made<readonly Frame[]>();
  private readonly parameters = new Map<Ast.Parameter, Frame>();

  constructor(readonly places: readonly Ast.Node[]) {}

  /** The queries about one file share a bound on their work. */
  query(): Query {
    const [call] = this.places;
    const budgets = call && moduleOf(call).project.memo<null, Budget>(Budget);
    const budget = budgets?.get(null) ?? new Budget();
    budgets?.set(null, budget);
    return new Query(this, budget);
  }

  column(value: K.Possible, node: Ast.Node, role: Role = "column"): Column {
    const option = (known: K.Known): Column =>
      known.kind === "code"
        ? this.columnMadeBy(known.node, known.environment)
        : makeColumn(columnOfValue(known, role, this), originOf(node));
    return makeColumn(
      lazyEither(() => value.map(option)),
      originOf(node),
    );
  }

  many(value: K.Possible, node: Ast.Node, role?: Role): Column {
    return makeColumn({ kind: "many", item: this.column(value, node, role) }, originOf(node));
  }

  columnMadeBy(node: Ast.Expression, environment = rootEnvironment(node)): Column {
    return this.columns.at(node, environment, () =>
      makeColumn(
        new ColumnReader({ kind: "code", node, environment }, this).read(),
        originOf(node),
        () => usesOfColumn(node, environment, this),
      ),
    );
  }

  frame(value: K.Possible, node: Ast.Node): Frame {
    return this.frameOf(() => value, node);
  }

  frameAt(node: Ast.Expression, environment = rootEnvironment(node)): Frame {
    return this.frames.at(node, environment, () =>
      this.frameOf(() => evaluate(node, environment), node),
    );
  }

  private frameOf(value: () => K.Possible, node: Ast.Node): Frame {
    const option = (known: K.Known): Frame => {
      if (known.kind === "code") return this.stepMadeBy(known.node, known.environment);
      if (known.kind !== "input") return makeFrame(frameOfValue(known, this), originOf(node));
      const { parameter } = known;
      const frame =
        this.parameters.get(parameter) ?? makeFrame(frameOfValue(known, this), originOf(parameter));
      this.parameters.set(parameter, frame);
      return frame;
    };
    return makeFrame(
      lazyEither(() => value().map(option)),
      originOf(node),
    );
  }

  stepMadeBy(node: Ast.Expression, environment: K.Environment): Frame {
    const read = (): FrameNode =>
      readStep({ kind: "code", node, environment }, this) ?? {
        kind: "opaque",
        inputs: [],
        columns: [],
        ...unknownBoundary(node, this),
      };
    return this.steps.at(node, environment, () =>
      makeFrame(read(), originOf(node), () => usesOfFrame(node, environment, this)),
    );
  }

  queryAt(call: Ast.Call, environment = rootEnvironment(call)): readonly Frame[] {
    return this.queries.at(call, environment, () =>
      stepsOfQuery(call, environment, this, () => usesOfFrame(call, environment, this)),
    );
  }

  typeAlone(value: K.Possible, node: Ast.Node): Typing {
    const job = new PythonJob([]);
    return job.query().typeOf(job.column(value, node), job.frame([], node));
  }

  hintedAtCall(name: string): Typing | null {
    const [call] = this.places;
    const types = call && typesHintedAt(name, call);
    return types ? typed(...types) : null;
  }

  occurrencesOf(builtins: readonly string[]): readonly Column[] {
    const homes = [...new Set(this.places.map(moduleOf))];
    return homes.flatMap((home) => builtins.flatMap((name) => occurrencesOf(name, home, this)));
  }

  mayReadSchemaAfter({ origin }: Exit): boolean {
    return READS_SCHEMA.test(moduleOf(nodeOf(origin)).text);
  }
}
