/** The calls of a UDF, as nodes of the job's graph. */
import { type Argument, evaluatedOn, type JobCall, jobCall } from "../../../job/calls.js";
import { type Destinations, destinationsOf, type Landing } from "../../../job/destinations.js";
import type { Column, Frame } from "../../../job/graph.js";
import { allParts, columnsOf, type Evaluated, partsOf } from "../../../job/nodes.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { consumersOf } from "../udfs/sql/strings.js";
import {
  evaluate,
  rootEnvironment,
  sparkFunctionOf,
  environmentsAt,
} from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import { originOf } from "./builder.js";
import { lostAt } from "./column-uses.js";
import { PythonJob } from "./job.js";

/** One argument as it is written. A `*xs` of known length gives one for each element. */
interface Slot {
  readonly expression: Ast.Expression;
  readonly keyword: string | null;
  readonly repeats: boolean;
  /** Its value in each round of the loops around the call. */
  readonly rounds: readonly K.Possible[];
}

export interface PythonCall {
  readonly call: JobCall;
  readonly arguments: readonly (Slot & Argument)[];
}

/** Where the Column goes that a call or an operator makes. */
export function destinationsAt(node: Ast.Expression): Destinations {
  return destinationsOf(new PythonJob([node]).columnMadeBy(node));
}

/** The hints of the file that makes the UDF apply too, so `maker` is a node of that. */
export function callInJob(node: Ast.Call, maker: Ast.Node): PythonCall {
  const memo = moduleOf(node).project.memo<Ast.Node, Map<Ast.Node, PythonCall>>(callInJob);
  const byMaker = memo.get(node) ?? new Map<Ast.Node, PythonCall>();
  const key = moduleOf(maker).tree;
  const found = byMaker.get(key) ?? readCall(node, new PythonJob([node, maker]));
  memo.set(node, byMaker.set(key, found));
  return found;
}

function readCall(node: Ast.Call, job: PythonJob): PythonCall {
  const column = job.columnMadeBy(node);
  const destinations = destinationsOf(column);
  const environments = environmentsAt(node);
  const byRound = environments.map((environment) =>
    environment === rootEnvironment(node)
      ? destinations
      : destinationsOf(job.columnMadeBy(node, environment)),
  );
  const unknown = job.frame(K.UNKNOWN, node);
  const slots = [...node.args, ...node.keywords].flatMap((each) => slotsOf(each, environments));
  return {
    call: jobCall({ origin: originOf(node), column, query: job.query(), destinations }),
    arguments: slots.map((slot) => ({
      ...slot,
      origin: originOf(slot.expression),
      values: slot.rounds.flatMap((value, round) =>
        evaluatedOn(job.column(value, slot.expression), byRound[round] ?? destinations, unknown),
      ),
    })),
  };
}

function slotsOf(
  argument: Ast.Expression | Ast.Keyword,
  environments: readonly K.Environment[],
): Slot[] {
  const isWrapped = argument.type === "Keyword" || argument.type === "Starred";
  const rounds = environments.map((environment) =>
    evaluate(isWrapped ? argument.value : argument, environment),
  );
  if (argument.type === "Keyword") {
    const repeats = argument.arg === null;
    const given = repeats ? rounds.map(() => K.UNKNOWN) : rounds;
    return [{ expression: argument.value, keyword: argument.arg, repeats, rounds: given }];
  }
  const slot = { expression: argument, keyword: null };
  if (argument.type !== "Starred") return [{ ...slot, repeats: false, rounds }];

  const lists = rounds.map(K.itemsOf);
  const [first] = lists;
  if (!first || lists.some((list) => list?.length !== first.length)) {
    return [{ ...slot, repeats: true, rounds: rounds.map(K.anyItemOf) }];
  }
  return first.map((_, index) => ({
    ...slot,
    repeats: false,
    rounds: lists.map((list) => list?.[index] ?? K.UNKNOWN),
  }));
}

export interface CallInSql {
  readonly call: JobCall;
  readonly arguments: readonly Argument[];
}

/** The calls of a registered name in one string, or the `call_udf` that `holder` is. */
export function callsInSql(name: string, holder: Ast.Expression, maker: Ast.Node): CallInSql[] {
  const job = new PythonJob([holder, maker]);
  const isIt = (part: Column): boolean =>
    part.kind === "udf"
      ? part.udf.registeredAs === name.toLowerCase()
      : part.kind === "call" && part.name === name.toLowerCase();
  const isByName = holder.type === "Call" && sparkFunctionOf(holder) !== null;
  const consumers = holder.type === "Opaque" ? [null] : isByName ? [holder] : consumersOf(holder);

  return consumers.flatMap((consumer): CallInSql[] => {
    const { destinations, evaluated } = runBy(consumer, holder, job);
    const origin = originOf(holder);
    const call = jobCall({ origin, column: null, query: job.query(), destinations, is: isIt });
    const found = evaluated.flatMap(({ column, on }) =>
      allParts(column)
        .filter(isIt)
        .map((part) => partsOf(part).map((arg) => ({ origin, values: [{ column: arg, on }] }))),
    );
    return (found.length > 0 ? found : [[]]).map((given) => ({ call, arguments: given }));
  });
}

/** The Columns that a call makes of SQL text, and where they go. */
function runBy(
  consumer: Ast.Call | null,
  holder: Ast.Expression,
  job: PythonJob,
): { destinations: Destinations; evaluated: Evaluated[] } {
  if (consumer && sparkFunctionOf(consumer) !== null) {
    const column = job.columnMadeBy(consumer);
    const destinations = destinationsOf(column);
    const unknown = job.frame(K.UNKNOWN, holder);
    return { destinations, evaluated: evaluatedOn(column, destinations, unknown) };
  }
  const method = consumer?.func.type === "Attribute" ? consumer.func.attr : "";
  let steps: readonly Frame[] = [];
  if (consumer && method === "sql") steps = job.queryAt(consumer);
  if (consumer && /^(selectExpr|filter|where)$/.test(method))
    steps = [job.stepMadeBy(consumer, rootEnvironment(consumer))];
  const landings = steps.map((step): Landing => ({ kind: "step", step, on: step, method }));
  const exits = steps.length > 0 ? [] : [lostAt(holder)];
  return {
    destinations: {
      landings,
      exits,
      holders: [],
      naming: { shown: [], unseen: [] },
      through: new Set(),
    },
    evaluated: steps.flatMap(columnsOf),
  };
}
