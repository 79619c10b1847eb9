/** The calls of a registered function in the project's SQL. */
import { destinationsOf, framesOf, type Naming } from "../../../../job/destinations.js";
import { GENERATORS } from "../../../../job/functions.js";
import type { Frame } from "../../../../job/graph.js";
import { anyOf } from "../../../../job/typings.js";
import { destinationsAt } from "../../job/calls.js";
import { PythonJob } from "../../job/job.js";
import { readSql, tableAt } from "../../job/sql.js";
import { moduleOf, type PythonModule } from "../../names/project.js";
import { modulesAt } from "../../names/search.js";
import type * as Ast from "../../syntax/ast.js";
import { findAll, stringValue } from "../../syntax/walk.js";
import { UNTYPED, type Typing } from "../../../../job/typings.js";
import type { SqlCall, SqlInlining } from "../site.js";
import { sparkFunctionOf } from "../values/evaluate.js";
import { cellsMatching, statementsOf } from "./cells.js";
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
} from "../../../../job/sql/tokens.js";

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
  readonly typeOf: (expression: readonly Piece[]) => Typing;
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
  const destinations = destinationsAt(column);
  const { through, naming } = destinations;
  const step = [...through].find(
    (each) => FORBIDDING_METHODS.test(each) || GENERATORS.includes(each),
  );
  if (step !== undefined)
    return `SQL calls it within \`${step}\`, where Spark allows no function written in SQL`;
  if (!framesOf(destinations)) return "SQL calls it in a Column whose uses we can't follow";
  return mayShow(naming) ? NAME_SHOWS : null;
}

function mayShow({ shown, unseen }: Naming): boolean {
  return shown.length + unseen.length > 0;
}

const IN_A_PIECE = "SQL calls it in a piece of a query, and we can't see where that stands";
const NAME_SHOWS = "SQL calls it without an alias, and the column's generated name could change";

function settingOf(
  consumer: Ast.Call | null,
  pieces: readonly Piece[],
  places: readonly [Ast.Node, ...Ast.Node[]],
): Setting {
  const job = new PythonJob(places);
  const query = job.query();
  const on =
    (frames: readonly Frame[] | null) =>
    (expression: readonly Piece[]): Typing => {
      const column = readSql(expression, places[0], job);
      const nowhere = job.frame([], places[0]);
      return anyOf((frames ?? [nowhere]).map((frame) => query.typeOf(column, frame)));
    };
  if (consumer && sparkFunctionOf(consumer) === "expr") {
    const destinations = destinationsOf(job.columnMadeBy(consumer));
    const isAliased = wordOf(pieces.at(-2)) === "as";
    const obstacle = obstacleAround(consumer);
    return {
      clause: "where",
      isNameSeen: !isAliased && mayShow(destinations.naming),
      obstacle: isAliased && obstacle === NAME_SHOWS ? null : obstacle,
      typeOf: on(framesOf(destinations)),
    };
  }
  const method = consumer?.func.type === "Attribute" ? consumer.func : null;
  if (method && /^(selectExpr|filter|where)$/.test(method.attr)) {
    const clause = method.attr === "selectExpr" ? "select" : "where";
    return { clause, obstacle: null, typeOf: on([job.frameAt(method.value)]) };
  }
  const isQuery = /^(select|with|insert|create)$/.test(wordOf(pieces[0]));
  const obstacle = isQuery ? null : IN_A_PIECE;
  const table = onlyTableOf(pieces);
  const frames = table === null ? null : [tableAt(table, consumer ?? places[0], job)];
  return { clause: "", obstacle, typeOf: on(frames) };
}

/** The name that a query reads, if it reads one table and has no subquery. */
function onlyTableOf(pieces: readonly Piece[]): string | null {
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
  return wordOf(pieces[from + 1]);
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
  private typeIn(clause: string, expression: readonly Piece[]): Typing {
    const pieces = piecesOf(templateOf(this.node));
    const words = textOfPieces(expression)
      .split(/[ ()]+/)
      .map(wordOf);
    const givesName = (piece: Piece, index: number): boolean =>
      isIdentifier(piece) &&
      words.includes(wordOf(piece)) &&
      (wordOf(pieces[index - 1]) === "as" || typeof pieces[index - 1] === "object");
    const isLater = /^(having|order|sort|distribute|cluster)$/.test(clause);
    return isLater && pieces.some(givesName) ? UNTYPED : this.setting.typeOf(expression);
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
      const { types, kind, shape } = this.typeIn(clause, pieces);
      return { text, types, typeKind: kind, shape };
    });
    const isReadable = args.every(({ text }) => !text.includes(HOLE) && text !== "*");
    const keepsName =
      item?.length === 2 && this.name === this.name.toLowerCase() && items.every(isOneName);
    const generator = inside.find((name) => name === "->" || GENERATORS.includes(name));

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
