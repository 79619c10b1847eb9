/** SQL text in Python, and the views that link it to DataFrames. */
import type { Boundary, Column, Frame, FrameNode } from "../../../job/graph.js";
import type { FrameUse } from "../../../job/graph.js";
import { lazyEither, makeColumn, makeFrame } from "../../../job/nodes.js";
import { readItem, type SqlContext } from "../../../job/sql/expressions.js";
import { readQuery } from "../../../job/sql/queries.js";
import { HOLE, type Piece, piecesOf } from "../../../job/sql/tokens.js";
import { argumentAt, callOf } from "../names/arguments.js";
import { mentionsWord } from "../names/outline.js";
import { memoized, moduleOf, type PythonModule } from "../names/project.js";
import { pathsMentioning, pathsWhere } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { isMethodCall, type MethodCall } from "../syntax/forms.js";
import { ancestorsOf, isStatement, siblingsOf } from "../syntax/walk.js";
import { countRegistrations } from "../udfs/sql/sessions.js";
import { templateOf } from "../udfs/sql/strings.js";
import { evaluate, rootEnvironment } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import { type Builder, originOf } from "./builder.js";
import { typeNamedBy } from "./constants.js";
import { unknownBoundary } from "./sources.js";
import { registeredUdf } from "./udfs.js";

export const MAKES_VIEW = [
  "createOrReplaceTempView",
  "createTempView",
  "createGlobalTempView",
  "createOrReplaceGlobalTempView",
  "registerTempTable",
];
const VIEW_IN_TEXT = /TempView|TempTable|\bcreate\b[\w\s]*\bview\b/i;
const VIEW_IN_SQL = /\bcreate\b[\w\s]*\bview\b/i;

function contextAt(call: Ast.Node, builder: Builder): SqlContext {
  const isRegistered = (name: string): boolean =>
    [call, ...builder.places].some((place) => countRegistrations(moduleOf(place).text, name) > 0);
  return {
    column: (node) => makeColumn(node, originOf(call)),
    typeNamed: (ddl) => typeNamedBy(K.constant(ddl)),
    udfNamed: (name) =>
      isRegistered(name) ? registeredUdf(name, builder.places.at(-1) ?? call) : null,
  };
}

export function readSql(pieces: readonly Piece[], place: Ast.Node, builder: Builder): Column {
  return readItem(pieces, contextAt(place, builder));
}

export function tableAt(name: string, reader: Ast.Node, builder: Builder): Frame {
  const table = tableNamed(name, reader, unknownBoundary(reader, builder), builder);
  return makeFrame(table, originOf(reader));
}

/** Its text, with a hole for each part that isn't known. */
export function textRunBy(call: Ast.Call, environment = rootEnvironment(call)): string {
  const written = argumentAt(call, 0, call.keywords[0]?.arg ?? undefined);
  return written ? (K.stringOf(evaluate(written, environment)) ?? templateOf(written)) : HOLE;
}

/** What the text of `expr`, `selectExpr` or `filter` may be. */
export function sqlExpression(
  value: K.Possible,
  call: Ast.Call,
  environment: K.Environment,
  builder: Builder,
): Column[] {
  const context = contextAt(call, builder);
  return value.map((known) => {
    const isWritten = known.kind === "text" && call.args.length === 1;
    const text = K.stringOf([known]) ?? (isWritten ? textRunBy(call, environment) : HOLE);
    const column = readItem(piecesOf(text), context);
    // A hole may hold more than one operand.
    return text.includes(HOLE) ? context.column({ kind: "opaque", args: [column] }) : column;
  });
}

/** `after` gives the uses of the call's result. */
export function stepsOfQuery(
  call: Ast.Call,
  environment: K.Environment,
  builder: Builder,
  after: () => readonly FrameUse[],
): Frame[] {
  const steps: Frame[] = [];
  const text = textRunBy(call, environment);
  const result = readQuery(piecesOf(text), {
    ...contextAt(call, builder),
    boundary: unknownBoundary(call, builder),
    table: (name) => tableAt(name, call, builder),
    viewsAmong: (words) =>
      viewsIn(moduleOf(call).tree)
        .filter(({ name }) => name === null || words.includes(name))
        .map(({ made }) => builder.frameAt(made.func.value, rootEnvironment(made))),
    frame(node) {
      const position = steps.length;
      const later = (): readonly FrameUse[] => {
        const step = steps[position + 1];
        if (step) return [{ kind: "step", step }];
        return VIEW_IN_SQL.test(text) ? [becomesView(call)] : after();
      };
      const frame = makeFrame(node, originOf(call), later);
      steps.push(frame);
      return frame;
    },
  });
  return steps.at(-1) === result ? steps : [...steps, result];
}

interface View {
  /** In lower case. */
  readonly name: string | null;
  readonly made: MethodCall;
}

function callsOfMethods({ scopes }: PythonModule, methods: readonly string[]): MethodCall[] {
  return methods
    .flatMap((method) => scopes.attributes.get(method) ?? [])
    .flatMap((method) => callOf(method) ?? [])
    .filter(isMethodCall);
}

const viewsIn = memoized<Ast.Module, readonly View[]>(
  (tree) =>
    callsOfMethods(moduleOf(tree), MAKES_VIEW).map((made) => {
      const given = argumentAt(made, 0, "name");
      return { name: (given && K.stringOf(evaluate(given)))?.toLowerCase() ?? null, made };
    }),
  [],
);

/** A view of the file, or else a table, of which `boundary` tells. */
export function tableNamed(
  written: string | null,
  reader: Ast.Node,
  boundary: Boundary,
  builder: Builder,
): FrameNode {
  const home = moduleOf(reader);
  const name = written?.toLowerCase().replace(/^global_temp\./, "") ?? null;
  const views = viewsIn(home.tree).filter((view) => name === null || (view.name ?? name) === name);
  const mayBeOtherView = (): boolean =>
    name === null ||
    VIEW_IN_SQL.test(home.text) ||
    pathsWhere(
      home,
      (text) => VIEW_IN_TEXT.test(text) && mentionsWord(text.toLowerCase(), name),
      name,
    ).length > 0;
  return lazyEither(() => {
    const frames = views.map(({ made }) => builder.frameAt(made.func.value, rootEnvironment(made)));
    const isOpaque = mayBeOtherView();
    if (!isOpaque && views.some((view) => view.name !== null && isMadeBefore(view, reader)))
      return frames;
    const table: FrameNode = isOpaque
      ? { kind: "opaque", inputs: [], columns: [], ...boundary }
      : { kind: "source", isStored: true, ...boundary };
    return [...frames, makeFrame(table, originOf(reader))];
  });
}

function isMadeBefore({ made }: View, reader: Ast.Node): boolean {
  const { parent } = made;
  return ancestorsOf(reader)
    .filter(isStatement)
    .some((statement) =>
      siblingsOf(statement).some((each) => each === parent && each.end <= statement.start),
    );
}

/** The queries that may read a view. */
export function usesOfView(made: MethodCall, builder: Builder): FrameUse[] {
  const home = moduleOf(made);
  const name = viewsIn(home.tree).find((view) => view.made === made)?.name ?? null;
  const mayName = (text: string): boolean =>
    name === null || text.includes(HOLE) || mentionsWord(text.toLowerCase(), name);
  const readers = callsOfMethods(home, ["sql", "table"]).filter((call) => mayName(textRunBy(call)));
  const steps = readers.flatMap((call) =>
    call.func.attr === "sql"
      ? builder.queryAt(call, rootEnvironment(call))
      : builder.stepMadeBy(call, rootEnvironment(call)),
  );
  const inCells = [...home.comments, ...home.scopes.magics].some(
    ({ text }) => /^(# MAGIC|%)/.test(text) && mayName(text),
  );
  const isShared = name === null || inCells || pathsMentioning(home, name).length > 0;
  return [
    ...steps.map((step) => ({ kind: "step", step }) as const),
    ...(isShared ? [becomesView(made)] : []),
  ];
}

function becomesView(call: Ast.Call): FrameUse {
  return {
    kind: "lost",
    origin: originOf(call),
    reason: "it becomes a view that other code reads",
  };
}
