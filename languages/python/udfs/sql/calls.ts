/** The calls of a registered function in the project's SQL. */
import { argumentAt, callOf } from "../../names/arguments.js";
import { moduleOf, type PythonModule } from "../../names/project.js";
import { modulesAt } from "../../names/search.js";
import type * as Ast from "../../syntax/ast.js";
import { findAll, stringValue } from "../../syntax/walk.js";
import { destinationsOf, GENERATORS } from "../columns/destinations.js";
import { sqlMayBeNondeterministic } from "../columns/nondeterminism.js";
import { UNTYPED, type Typing } from "../columns/type-sets.js";
import { typeOfColumn } from "../columns/typing.js";
import type { SqlCall, SqlInlining } from "../site.js";
import { evaluate, sparkFunctionOf } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { cellsMatching, statementsOf } from "./cells.js";
import { typeOfSql } from "./expressions.js";
import { pathsSharing } from "./sessions.js";
import { consumersOf, templateOf, wholeStringOf } from "./strings.js";
import {
  HOLE,
  isIdentifier,
  piecesOf,
  splitAtCommas,
  textOfPieces,
  wordOf,
  type Piece,
} from "./tokens.js";

const CLAUSES =
  /^(select|from|where|group|having|order|sort|distribute|cluster|lateral|values|on|limit|union|except|intersect|window|set|pivot|merge|update|delete)$/;
/** Measured on Spark 4.3. */
const FORBIDDING_CLAUSES = /^(order|sort|distribute|cluster|lateral|values|pivot|set|limit)$/;
const FORBIDDING_METHODS =
  /^(orderBy|sort|sortWithinPartitions|repartition(ByRange)?|observe|unpivot|melt)$/;

/** How the text around a call is run. */
interface Setting {
  /** The clause that the whole text stands in, as `select` for `selectExpr`. */
  readonly clause: string;
  /** Whether the name of the whole text shows. */
  readonly isNameSeen?: boolean;
  readonly obstacle: string | null;
  readonly column: (name: string) => Typing;
}

export function sqlCallsOf(name: string, registration: Ast.Node): SqlCall[] {
  const home = moduleOf(registration);
  const escaped = name.replace(/\W/g, String.raw`\$&`);
  const called = new RegExp(String.raw`(?<!\w)${escaped}\x60?\s*\(`, "i");
  // A cell in Scala or R may give the name to `callUDF`.
  const calledInCell = new RegExp(`${called.source}|["']${escaped}["']`, "i");
  const modules = [home, ...modulesAt(home, pathsSharing(home, name))];

  return modules.flatMap((module) => {
    const literals = findAll(module.tree, "Constant");
    const holders = literals
      .filter((node) => called.test(stringValue(node) ?? ""))
      .map(wholeStringOf);
    const byName = literals.filter(
      (node) => stringValue(node)?.toLowerCase() === name.toLowerCase(),
    );
    return [
      ...[...new Set(holders)].flatMap((holder) => callsIn(holder, name, registration)),
      ...byName.flatMap(callByName),
      ...callsInCells(module, calledInCell, name, registration),
    ];
  });
}

function notInlined(obstacle: string): SqlInlining {
  return { position: 0, obstacle, needsAlias: false, isFormatted: false };
}

/** `call_udf("name", …)` */
function callByName(node: Ast.Constant): SqlCall[] {
  const call = node.parent?.type === "Call" ? node.parent : null;
  if (!call || !/^call_(udf|function)$/.test(sparkFunctionOf(call) ?? "")) return [];
  const inlining = notInlined("Python calls it by its registered name");
  return [{ node: call, arguments: null, obstacle: obstacleAround(call), inlining }];
}

function callsInCells(
  module: PythonModule,
  called: RegExp,
  name: string,
  registration: Ast.Node,
): SqlCall[] {
  const inlining = notInlined("a SQL cell calls it, and only queries in Python are rewritten");
  return cellsMatching(module, called).flatMap(({ node, query }): SqlCall[] => {
    const calls = statementsOf(query ?? "").flatMap((pieces) => {
      const setting = settingOf(null, pieces, [registration]);
      return new CallFinder(node, name, setting).search(pieces, setting.clause, [], null);
    });
    if (calls.length > 0) return calls.map((call) => ({ ...call, inlining }));
    const obstacle = "a SQL cell calls it, and we can't check that query";
    return [{ node, arguments: null, obstacle, inlining: notInlined(obstacle) }];
  });
}

function callsIn(node: Ast.Expression, name: string, registration: Ast.Node): SqlCall[] {
  const template = templateOf(node);
  const pieces = piecesOf(template);
  return consumersOf(node).flatMap((consumer) => {
    const setting = settingOf(consumer, pieces, [node, registration]);
    const calls = new CallFinder(node, name, setting).search(pieces, setting.clause, [], null);
    const isFormatted = !isLiteralText(node) || consumer?.keywords.length !== 0;
    return calls.map((call, position) => {
      const obstacle = runsSql(consumer) ? call.inlining.obstacle : UNSEEN_RUNNER;
      return { ...call, inlining: { ...call.inlining, position, isFormatted, obstacle } };
    });
  });
}

const UNSEEN_RUNNER = "SQL calls it in a string, and we can't see what runs that";

function runsSql(consumer: Ast.Call | null): boolean {
  if (!consumer) return false;
  const method = consumer.func.type === "Attribute" ? consumer.func.attr : "";
  return sparkFunctionOf(consumer) === "expr" || /^(sql|selectExpr|filter|where)$/.test(method);
}

function isLiteralText(node: Ast.Expression): boolean {
  if (node.type !== "BinOp") return node.type !== "Call";
  return node.op === "+" && isLiteralText(node.left) && isLiteralText(node.right);
}

function obstacleAround(column: Ast.Call): string | null {
  const { through, frames, naming } = destinationsOf(column);
  const step = [...through].find((each) => FORBIDDING_METHODS.test(each) || GENERATORS.test(each));
  if (step !== undefined)
    return `SQL calls it within \`${step}\`, where Spark allows no function written in SQL`;
  if (!frames) return "SQL calls it in a Column whose uses we can't follow";
  return naming.observed === "no" ? null : NAME_SHOWS;
}

const IN_A_PIECE = "SQL calls it in a piece of a query, and we can't see where that stands";
const NAME_SHOWS = "SQL calls it without an alias, and the column's generated name could change";

function settingOf(
  consumer: Ast.Call | null,
  pieces: readonly Piece[],
  places: readonly Ast.Node[],
): Setting {
  const on =
    (frames: K.Possible | null) =>
    (name: string): Typing =>
      frames ? typeOfColumn(K.constant(name), { frames, places }) : UNTYPED;
  if (consumer && sparkFunctionOf(consumer) === "expr") {
    const frames = destinationsOf(consumer).frames?.map((frame) => evaluate(frame));
    const isAliased = wordOf(pieces.at(-2)) === "as";
    const obstacle = obstacleAround(consumer);
    return {
      clause: "where",
      isNameSeen: !isAliased && destinationsOf(consumer).naming.observed !== "no",
      obstacle: isAliased && obstacle === NAME_SHOWS ? null : obstacle,
      column: on(frames ? K.union(frames) : null),
    };
  }
  const method = consumer?.func.type === "Attribute" ? consumer.func : null;
  if (method && /^(selectExpr|filter|where)$/.test(method.attr)) {
    const clause = method.attr === "selectExpr" ? "select" : "where";
    return { clause, obstacle: null, column: on(evaluate(method.value)) };
  }
  const isQuery = /^(select|with|insert|create)$/.test(wordOf(pieces[0]));
  const obstacle = isQuery ? null : IN_A_PIECE;
  return { clause: "", obstacle, column: on(framesOfOnlyView(pieces, places[0] as Ast.Node)) };
}

/** The frames behind the view of a query that reads one view and has no subquery. */
function framesOfOnlyView(pieces: readonly Piece[], place: Ast.Node): K.Possible | null {
  const words = textOfPieces(pieces)
    .toLowerCase()
    .split(/[ ()]+/);
  const from = pieces.findIndex((piece) => wordOf(piece) === "from");
  const isSimple =
    words.filter((word) => word === "select").length === 1 &&
    !words.some((word) => /^(join|lateral|pivot)$/.test(word));
  const next = pieces[from + 2];
  if (!isSimple || from < 0 || !isIdentifier(pieces[from + 1]) || (next && !isIdentifier(next)))
    return null;

  const { attributes } = moduleOf(place).scopes;
  const frames = ["createOrReplaceTempView", "createTempView", "registerTempTable"]
    .flatMap((method) => attributes.get(method) ?? [])
    .filter((method) => {
      const call = callOf(method);
      const given = call && argumentAt(call, 0, "name");
      const view = given && K.stringOf(evaluate(given));
      return view === null || view.toLowerCase() === wordOf(pieces[from + 1]);
    })
    .map(({ value }) => evaluate(value));
  return frames.length > 0 ? K.union(frames) : K.UNKNOWN;
}

class CallFinder {
  constructor(
    private readonly node: Ast.Expression,
    private readonly name: string,
    private readonly setting: Setting,
  ) {}

  /** `inside` names the calls around the pieces, and `item` is the select item that holds them. */
  search(
    pieces: readonly Piece[],
    outerClause: string,
    inside: readonly string[],
    outerItem: Piece[] | null,
  ): SqlCall[] {
    const isWindow = inside.at(-1) === "over";
    const calls: SqlCall[] = [];
    let clause = outerClause;
    let start = 0;
    pieces.forEach((piece, index) => {
      const before = wordOf(pieces[index - 1]);
      const word = typeof piece === "string" ? piece.toLowerCase() : "";
      const isOwnQuery = /^(select|with)$/.test(wordOf(pieces[0])) || inside.length === 0;
      if (startsClause(word, before, clause) && isOwnQuery && !isWindow)
        [clause, start] = [word, index + 1];
      if (piece === ",") start = index + 1;
      if (typeof piece === "string") return;

      const item = isOwnQuery ? (clause === "select" ? itemFrom(pieces, start) : null) : outerItem;
      const isLambda = pieces.slice(start, index).includes("->");
      const around = isLambda ? [...inside, "->"] : inside;
      if (before === this.name.toLowerCase()) {
        const isQualified = pieces[index - 2] === ".";
        calls.push(this.describe(piece, clause, around, item, isQualified));
      }
      calls.push(...this.search(piece, clause, [...around, before], item));
    });
    return calls;
  }

  /** After the select, a name may be one that its items give. */
  private columnIn(clause: string, name: string): Typing {
    const pieces = piecesOf(templateOf(this.node));
    const givesName = (piece: Piece, index: number): boolean =>
      wordOf(piece) === wordOf(name) &&
      (wordOf(pieces[index - 1]) === "as" || typeof pieces[index - 1] === "object");
    const isLater = /^(having|order|sort|distribute|cluster)$/.test(clause);
    return isLater && pieces.some(givesName) ? UNTYPED : this.setting.column(name);
  }

  private describe(
    inner: readonly Piece[],
    clause: string,
    inside: readonly string[],
    item: Piece[] | null,
    isQualified: boolean,
  ): SqlCall {
    const items = splitAtCommas(inner);
    const args = items.map((pieces) => {
      const text = textOfPieces(pieces);
      const { types, kind, shape } = typeOfSql(pieces, (name) => this.columnIn(clause, name));
      return {
        text,
        types,
        typeKind: kind,
        shape,
        mayBeNondeterministic: sqlMayBeNondeterministic(text),
      };
    });
    const isReadable = args.every(({ text }) => !text.includes(HOLE) && text !== "*");
    const keepsName =
      item?.length === 2 && this.name === this.name.toLowerCase() && items.every(isOneName);
    const generator = inside.find((name) => name === "->" || GENERATORS.test(name));

    let obstacle = this.setting.obstacle;
    if (item && !isAliased(item) && !keepsName) obstacle = NAME_SHOWS;
    if (FORBIDDING_CLAUSES.test(clause) || generator !== undefined) {
      const place = generator === "->" ? "a lambda" : `\`${generator ?? clause.toUpperCase()}\``;
      obstacle = `SQL calls it within ${place}, where Spark allows no function written in SQL`;
    }
    const needsAlias = item !== null && !isAliased(item);
    const isPlainlyNamed =
      keepsName &&
      item[1] === inner &&
      item[0] === this.name &&
      args.every(({ text }) => !text.includes("`"));
    let hindrance = (needsAlias && !isPlainlyNamed) || this.setting.isNameSeen ? NAME_SHOWS : null;
    if (this.setting.obstacle === IN_A_PIECE || isQualified) hindrance = IN_A_PIECE;
    if (/^(pivot|values|limit)$/.test(clause)) hindrance = obstacle;
    const inlining = { position: 0, obstacle: hindrance, needsAlias, isFormatted: false };
    return { node: this.node, arguments: isReadable ? args : null, obstacle, inlining };
  }
}

/** Among the items of a select, `window`, `except` and the like are names or parts of an item. */
function startsClause(word: string, before: string, clause: string): boolean {
  if (before === "." || word === "select") return before !== ".";
  if (clause === "select") return word === "from" && before !== "as" && before !== "distinct";
  return CLAUSES.test(word) && before !== "as";
}

function isOneName(pieces: readonly Piece[]): boolean {
  return pieces.length === 1 && isIdentifier(pieces[0]);
}

function itemFrom(pieces: readonly Piece[], start: number): Piece[] {
  const rest = pieces.slice(start + Number(wordOf(pieces[start]) === "distinct"));
  const end = rest.findIndex(
    (piece, index) =>
      piece === "," ||
      piece === ";" ||
      (wordOf(piece) === "from" && wordOf(rest[index - 1]) !== "as"),
  );
  return end < 0 ? rest : rest.slice(0, end);
}

function isAliased(item: readonly Piece[]): boolean {
  const [before, last] = [item.at(-2), item.at(-1)];
  if (wordOf(before) === "as") return true;
  return typeof before === "object" && isIdentifier(last) && wordOf(last) !== "end";
}
