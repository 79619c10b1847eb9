/**
 * Writes a registered UDF out in the queries that call it, where no function written in SQL can
 * take its place. The registration stays, for the queries that we can't see.
 */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import { parameter } from "../../compiler/terms/build.js";
import { toExpression } from "../../compiler/terms/expression.js";
import { substitute } from "../../compiler/terms/lambdas.js";
import { countReads, isReadInLambda } from "../../compiler/terms/reads.js";
import type { Term } from "../../compiler/terms/term.js";
import { bareSql, expressionToSql } from "../../engine/sql.js";
import { moduleOf, placeOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import type { Registration, SqlCall, UdfSite } from "../../languages/python/udfs/site.js";
import { piecesOf, SQL_TOKEN, textOfPieces } from "../../job/sql/tokens.js";
import { type Edit, insertion, type TextEdit } from "../../text/edits.js";
import { writtenOutNote } from "../printing/written-out.js";
import { editsOfDrafts } from "./edits.js";
import { replaceCall, type WrittenCall, writtenCalls } from "./sql-literals.js";
import { styleOf } from "./style.js";
import { indentationAt, startsLine } from "./text.js";

const LONGEST_SQL = 800;
const NAME = /^[A-Za-z_]\w*$/;
/** A column or a literal, which needs no parentheses. */
const ATOM = /^(?:\w+(?:\.\w*)*|`[^`]*`|'[^']*')$/;
/** `not(x)` only looks like one. */
const ONE_CALL = /^(?!not\()\w+\([^()]*\)$/i;

/** Gives what makes the edits. */

export function planInlining(
  site: UdfSite,
  registration: Registration,
  creator: Creator,
): () => TextEdit[] {
  const { sqlCalls } = registration;
  const name = registration.name ?? "";
  const statement = site.node.parent;

  if (statement?.type !== "Expr") refuse("it is kept for Python to call too");

  const changes: { at: Ast.Node; edit: Edit }[] = [
    ...new Set(sqlCalls.map(({ node }) => node)),
  ].flatMap((holder) => {
    const calls = sqlCalls.filter(({ node }) => node === holder);
    return inlineCalls(holder, calls, name, creator).map((edit) => ({ at: holder, edit }));
  });
  changes.push(...noteOn(statement, creator).map((edit) => ({ at: statement, edit })));
  const modules = new Set(changes.map(({ at }) => moduleOf(at)));
  return () =>
    editsOfDrafts(modules, (draft) => {
      const own = changes.filter(({ at }) => moduleOf(at) === draft.original);
      draft.apply(own.map(({ edit }) => edit));
    });
}

const NOTE = "# The queries here spell this out in SQL. It is kept for any that run elsewhere.";

function noteOn(statement: Ast.Statement, creator: Creator): Edit[] {
  const { text } = moduleOf(statement);
  const lines = [...writtenOutNote(creator, "#"), NOTE];
  const note = lines.map((line) => `${line}\n${indentationAt(text, statement.start)}`).join("");
  const isNoted = text.slice(0, statement.start).replace(/\r\n?/g, "\n").endsWith(note);
  return startsLine(text, statement.start) && !isNoted ? [insertion(statement.start, note)] : [];
}

function inlineCalls(
  holder: Ast.Expression,
  calls: readonly SqlCall[],
  name: string,
  creator: Creator,
): Edit[] {
  const fail = (reason: string): never => refuse(reason, placeOf(holder));
  const obstacle = calls.find((call) => call.inlining.obstacle !== null)?.inlining.obstacle;
  if (obstacle) fail(obstacle);

  // The query was read from its value, and is edited in its source. The two must agree.
  const written = writtenCalls(holder, name);
  const isAsRead = ({ inlining, arguments: args }: SqlCall): boolean =>
    written[inlining.position]?.arguments.map((arg) => textOfPieces(piecesOf(arg))).join() ===
    args?.map(({ text }) => text).join();
  const count = new Set(calls.map(({ inlining }) => inlining.position)).size;
  const isPlain = (call: WrittenCall): boolean =>
    call.arguments.every((arg) => !/[\\{}%?\r\n]|--/.test(arg));
  if (written.length !== count || !calls.every(isAsRead) || !written.every(isPlain)) {
    fail("a call in SQL is put together when the job runs");
  }
  if (written.some((call, i) => call.start < (written[i - 1]?.end ?? 0))) {
    fail("SQL calls it on its own result");
  }

  const style = styleOf(moduleOf(holder));
  return written.map((source, position) => {
    const same = calls.filter(({ inlining }) => inlining.position === position);
    checkArguments(source, creator, fail);
    const sql = spelledOut(creator, source, fail);
    if (sql.length > LONGEST_SQL) fail("written out in a query, it would be too long to read");
    const isRisky = same.some(({ inlining }) => inlining.isFormatted) ? /[{}%]/ : /\$\{/;
    if (isRisky.test(sql)) fail("its SQL has characters that the query's formatting would read");
    const isNamed = same.some(({ inlining }) => inlining.needsAlias);
    const alias = isNamed ? ` AS \`${name}(${source.arguments.join(", ")})\`` : "";
    // A word may follow the call's parenthesis directly, as in `f(x)as y`.
    const gap = /\w/.test(moduleOf(holder).text.charAt(source.end)) ? " " : "";
    const edit = replaceCall(holder, source, sql + alias, style);
    return { ...edit, text: edit.text + gap };
  });
}

function checkArguments(
  source: WrittenCall,
  { body, parameters }: Creator,
  fail: (reason: string) => never,
): void {
  const terms = [...parameters.values()];
  const isVariadic = terms.some((term) => term.kind === "parameter" && term.variadic);
  if (isVariadic || terms.length !== source.arguments.length) {
    fail("its calls differ in their number of arguments");
  }
  terms.forEach((term, i) => {
    const argument = source.arguments[i] ?? "";
    if (/^null$/i.test(argument)) fail("a call in SQL passes a bare NULL");
    // Such an argument may be an aggregate, a window, a subquery or another UDF's call.
    if (!argument.includes("(")) return;
    if (isReadInLambda(body, term)) fail("a call in SQL passes what a lambda may not hold");
    if (countReads(body, term) === 0) fail("it ignores an argument that may aggregate the rows");
  });
}

function spelledOut(
  { body, parameters }: Creator,
  source: WrittenCall,
  fail: (reason: string) => never,
): string {
  const args = source.arguments;
  // A plain column keeps its name, so that no lambda's variable takes it.
  const standIns = args.map((arg, i) => (NAME.test(arg) ? arg : `unudf_argument_${i}`));
  const renamed = [...parameters.values()].map((term, i): [Term, Term] => [
    term,
    parameter(standIns[i] ?? "", term.types),
  ]);
  const term = substitute(body, new Map(renamed));
  // GROUP BY reads an integer as a position, and a bare column hands on its name and metadata.
  const isBare = term.kind === "parameter" || term.kind === "field" || term.reads === "nothing";
  const expression = toExpression(term);
  const whole = isBare
    ? ({ kind: "cast", operand: expression, type: term.type, lenient: false } as const)
    : expression;

  const printed = source.isOperand ? expressionToSql(whole) : bareSql(whole);
  const own = new Set(printed.match(/\w+(?=(?:, \w+)*\)? ->)/g)?.map((each) => each.toLowerCase()));
  return printed.replace(SQL_TOKEN, (token) => {
    const arg = args[standIns.findIndex((each) => token === each || token === `\`${each}\``)];
    if (arg === undefined) return token;
    const words = NAME.test(arg) ? [] : (arg.toLowerCase().match(/\w+/g) ?? []);
    if (words.some((word) => own.has(word)))
      fail("an argument has the name of one of its variables");
    return ATOM.test(arg) || ONE_CALL.test(arg) ? arg : `(${arg})`;
  });
}
