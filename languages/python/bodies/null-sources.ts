/** What Python's code says of NULL where the job's graph ends. It serves advice, not fixes. */
import type { FrameOf, Name } from "../../../job/graph.js";
import { isSameName } from "../../../job/names.js";
import type { NullFacts } from "../../../job/null-sources.js";
import { nodeOf } from "../job/builder.js";
import { callOf } from "../names/arguments.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { isMethodCall } from "../syntax/forms.js";
import { enclosingFunction, findAll } from "../syntax/walk.js";
import { evaluate, rootEnvironment } from "../udfs/values/evaluate.js";
import { evaluateArgument } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { asType } from "../udfs/values/spark-types.js";
import { mentions } from "./null-tests.js";

const READERS = /^(load|csv|json|parquet|orc|jdbc)$/;
/** A notebook that reads one local file has been run on those very rows. */
const SAMPLE_FILE = /^(?!\/)[^:*]+\.(csv|tsv|txt|jsonl?|parquet)(\.\w+)?$/;

/** `place` is the call whose argument is asked about. */
export function nullFactsAt(
  place: Ast.Node,
  mayReturnNull: (call: Ast.Call) => boolean,
): NullFacts {
  return {
    comesIn: (frame, name) => comesIn(frame, name, place),
    fills: ({ origin, method }, name) => /^fill(na)?$/.test(method) && fills(nodeOf(origin), name),
    mayReturnNull({ origin }) {
      const call = nodeOf(origin);
      return call.type === "Call" && mayReturnNull(call);
    },
  };
}

function argumentOf(call: Ast.Call, index: number, keyword: string): K.Possible {
  return evaluateArgument(call, index, keyword, rootEnvironment(call)) ?? [];
}

function fills(call: Ast.Node, name: Name): boolean {
  if (call.type !== "Call") return false;
  const value = argumentOf(call, 0, "value");
  const subset = K.only(value)?.kind === "mapping" ? value : argumentOf(call, 1, "subset");
  const names = K.stringOf(subset) === null ? K.itemsOf(subset) : [subset];
  return name === null || names?.some((each) => isNamed(each, name)) !== false;
}

function comesIn({ origin }: FrameOf<"source" | "opaque">, name: Name, place: Ast.Node): boolean {
  const node = nodeOf(origin);
  if (node.type === "Parameter" && name === null) return true;
  if (!isMethodCall(node)) return comesFromOutside(name, place);
  const { attr, value: receiver } = node.func;
  if (READERS.test(attr)) return isReadWithNulls(node, name);
  if (attr === "createDataFrame")
    return hasNone(argumentOf(node, 0, "data"), argumentOf(node, 1, "schema"), name);
  if (attr === "toDF" && isMethodCall(receiver) && receiver.func.attr === "parallelize")
    return hasNone(argumentOf(receiver, 0, "c"), [], name);
  if (attr === "range" || attr === "text") return false;
  if (attr === "transform" && isMadeByModel(node, name)) return false;
  const isAlias = attr === "sql" && node.args.some((text) => mentions(text, `as ${name ?? ""}`));
  return !isAlias && comesFromOutside(name, place);
}

/** For a frame that can't be followed: its column is an input, unless this file makes one so named. */
function comesFromOutside(name: Name, place: Ast.Node): boolean {
  const { attributes } = moduleOf(place).scopes;
  const makes = (method: string, position: number): boolean =>
    (attributes.get(method) ?? []).some((attribute) => {
      const call = callOf(attribute);
      const written = call?.args[position];
      if (!call || !written || !isNamed(evaluate(written), name)) return false;
      const isLater = call.end >= place.end && enclosingFunction(call) === enclosingFunction(place);
      const isFromItself = call.args[1] !== undefined && mentions(call.args[1], name);
      return !isLater && !isFromItself;
    });
  return name !== null && !makes("withColumn", 0) && !makes("alias", 0);
}

function isNamed(written: K.Possible, name: Name): boolean {
  return written.some((known) => {
    const text = K.stringOf([known]);
    return text === null || name === null ? text === name : isSameName(text, name);
  });
}

/** The calls of `a().b().c()`, last first. */
function chainOf(call: Ast.Call): Ast.Call[] {
  const earlier = call.func.type === "Attribute" ? call.func.value : null;
  return earlier?.type === "Call" ? [call, ...chainOf(earlier)] : [call];
}

/** Spark doesn't enforce a schema's `nullable=False` on files, but it is the author's word. */
function isReadWithNulls(reader: Ast.Call, name: Name): boolean {
  const given = chainOf(reader)
    .flatMap(({ args, keywords }) => [...args, ...keywords.map(({ value }) => value)])
    .flatMap((each) => evaluate(each));
  const isNotebook = moduleOf(reader).path.endsWith(".ipynb");
  return !given.some((known) => {
    const text = K.stringOf([known]);
    if (text === "text" || text === "binaryFile") return true;
    if (isNotebook && SAMPLE_FILE.test(text ?? "")) return true;
    const paths =
      known.kind === "type" || /not null/i.test(text ?? "") ? asType(known)?.notNull : [];
    return paths?.some(
      ([field = "", ...rest]) => rest.length === 0 && isSameName(field, name ?? ""),
    );
  });
}

/** For rows that are written out. */
function hasNone(data: K.Possible, schema: K.Possible, name: Name): boolean {
  const type = asType(K.only(schema))?.type;
  const labels =
    type?.kind === "struct"
      ? type.fields.map((field) => K.constant(field.name))
      : K.itemsOf(schema);
  const position = labels?.findIndex((label) => isNamed(label, name)) ?? -1;
  const cellsOf = (row: K.Known): K.Possible => {
    if (row.kind === "mapping")
      return K.itemAt([row], name === null ? K.UNKNOWN : K.constant(name));
    if (row.kind === "sequence") return row.items[position] ?? row.items.flat();
    const keywords = row.kind === "code" && row.node.type === "Call" ? row.node.keywords : [];
    return keywords.flatMap(({ arg, value }) => (arg === name ? evaluate(value) : [])).concat(row);
  };
  return K.anyItemOf(data)
    .flatMap(cellsOf)
    .some((cell) => K.constantOf([cell]) === null);
}

function isMadeByModel(call: Ast.Call, name: Name): boolean {
  const { tree, scopes } = moduleOf(call);
  const set = (scopes.attributes.get("setOutputCol") ?? []).flatMap(
    (each) => callOf(each)?.args ?? [],
  );
  const given = findAll(tree, "Keyword").flatMap(({ arg, value }) =>
    arg === "outputCol" ? value : [],
  );
  return [...set, ...given].some((column) => isNamed(evaluate(column), name));
}
