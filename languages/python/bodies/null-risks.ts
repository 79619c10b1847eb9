/** The parameters on whose NULL a UDF raises, where a call may give it one. */
import { NullSearch } from "../../../job/null-sources.js";
import { callOf } from "../names/arguments.js";
import { moduleOf, variableOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, statementOf, stringValue } from "../syntax/walk.js";
import { callInJob } from "../job/calls.js";
import { PythonJob } from "../job/job.js";
import {
  type FalseGuard,
  followsNullFilter,
  guardAround,
  mentions,
  testsForNull,
} from "./null-tests.js";
import { nullFactsAt } from "./null-sources.js";
import { isMisused } from "../udfs/misuses.js";
import { udfsDenotedBy } from "../udfs/recognize.js";
import type { SqlCall, UdfArgument, UdfCall, UdfSite } from "../udfs/site.js";
import { evaluate } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import { argumentOf, type Body, bodyDenotedBy, bodyOf, functionOf, isPositional } from "./body.js";
import { Inference } from "./inference.js";
import { failureOnNone } from "./none.js";
import type { NoneFailure } from "./none-facts.js";

/** A call that may pass NULL. */
interface Source {
  readonly guard: FalseGuard | null;
}

export interface NullRisk extends Source {
  readonly fn: Ast.FunctionNode;
  readonly parameter: Ast.Parameter;
  readonly failure: NoneFailure;
  /** For a pandas UDF, the `series.apply(…)` whose function raises. */
  readonly mapping?: Ast.Call;
}

export function nullRisksOf(site: UdfSite): NullRisk[] {
  const body = site.flavour === "scalar" ? functionOf(site) : bodyOf(site);
  if (!body) return [];
  const risks = body.parameters.filter(isPositional).flatMap((parameter) => {
    const mapping = site.flavour === "scalar" ? mappingOf(parameter) : undefined;
    const failure =
      site.flavour === "row" ? failureOnNone(body, parameter) : mapping && failureIn(mapping);
    const sources = failure && !isVector(parameter) ? sourcesOfNull(site, body, parameter) : [];
    const source = sources.find(({ guard }) => guard) ?? sources[0];
    return failure && source
      ? { ...source, fn: body.node, parameter, failure, ...(mapping && { mapping }) }
      : [];
  });
  return risks.length > 0 && !isMisused(site) ? risks : [];
}

/** The first use of a Series, if it always runs and hands each value to a function. */
function mappingOf({ name, parent: fn }: Ast.Parameter): Ast.Call | undefined {
  const { loads, stores } = variableOf(name);
  const method = loads[0]?.parent;
  const call = method?.type === "Attribute" && /^(apply|map)$/.test(method.attr) && callOf(method);
  if (!call || call.args.length !== 1 || call.keywords.length > 0) return undefined;
  const isAlwaysRun =
    call.parent === fn || (call.parent?.type !== "IfExp" && statementOf(call)?.parent === fn);
  return isAlwaysRun && enclosingFunction(call) === fn && stores.length === 1 ? call : undefined;
}

/** Pandas may give NaN for a NULL, so only what fails on a float too counts. */
function failureIn(mapping: Ast.Call): NoneFailure | null {
  const body = mapping.args[0] && bodyDenotedBy(mapping.args[0]);
  const [parameter] = body?.parameters ?? [];
  const failure = body && parameter && isPositional(parameter) && failureOnNone(body, parameter);
  if (!failure) return null;
  const { node } = failure;
  const needsText =
    node.type === "Call" &&
    /^(builtins\.len|re\.\w+|json\.loads)$/.test(likelyExternalName(node.func) ?? "");
  return needsText || /^(Attribute|Subscript|Name)$/.test(node.type)
    ? { ...failure, via: mapping }
    : null;
}

function sourcesOfNull(site: UdfSite, body: Body, parameter: Ast.Parameter): Source[] {
  const sqlCalls = site.registration?.sqlCalls ?? [];
  if (site.calls.length + sqlCalls.length === 0)
    return isForOthers(site) && takesPlainColumn(parameter) ? [{ guard: null }] : [];
  const position = body.parameters.indexOf(parameter);
  return [
    ...site.calls.map((call) => {
      const argument = argumentOf(call, parameter, body);
      return typeof argument === "string" ? null : sourceInCode(argument, call);
    }),
    ...sqlCalls.map((call) => sourceInSql(call, position)),
  ].filter((source) => source !== null);
}

/** One that nothing calls is a library's, unless it is a leftover of a notebook or a function. */
function isForOthers({ module, node, function: fn, escapes }: UdfSite): boolean {
  const statement = node.type === "Decorator" ? fn : node.parent;
  return (
    statement?.parent?.type === "Module" && module.path.endsWith(".py") && escapes.length === 0
  );
}

/** What is indexed or looped over is mostly built for the UDF, by `struct` or `collect_list`. */
function takesPlainColumn({ name, default: fallback }: Ast.Parameter): boolean {
  const isComposite = ({ parent }: Ast.Name): boolean =>
    parent?.type === "Attribute"
      ? !callOf(parent)
      : /^(Subscript|For|Comprehension)$/.test(parent?.type ?? "");
  return !fallback && !variableOf(name).loads.some(isComposite);
}

/** Spark's own transformers make Vectors, and never a NULL one. */
function isVector({ name }: Ast.Parameter): boolean {
  return variableOf(name).loads.some(
    ({ parent }) => parent?.type === "Attribute" && parent.attr === "toArray",
  );
}

function sourceInCode({ expression, columnName }: UdfArgument, { node }: UdfCall): Source | null {
  const { call, arguments: given } = callInJob(node, node);
  const search = new NullSearch(call.query, nullFactsAt(node, mayReturnNull));
  const values = given.flatMap((each) => (each.expression === expression ? each.values : []));
  if (!values.some(({ column, on }) => search.inColumn(column, on))) return null;
  // Of a column that the call doesn't name, it can't be told which tests concern it.
  const isSpelledOut = columnName !== null && mentions(expression, columnName);
  if (!isSpelledOut && followsNullFilter(node)) return null;
  return { guard: guardAround(node, columnName) ?? (search.isFiltered ? "filter" : null) };
}

function sourceInSql({ node, arguments: given }: SqlCall, position: number): Source | null {
  const name = /^\s*(?:\w+\.)?`?(?!true|false)([a-z_]\w*)`?\s*$/i.exec(
    given?.[position]?.text ?? "",
  )?.[1];
  if (name === undefined) return null;
  const job = new PythonJob([node]);
  const views = viewsReadBy(node).map((frame) => evaluate(frame));
  const frame = job.frame(views.length > 0 ? K.union(views) : K.UNKNOWN, node.parent ?? node);
  const search = new NullSearch(job.query(), nullFactsAt(node, mayReturnNull));
  if (!search.inFrame(frame, name)) return null;
  return { guard: testsForNull(node, name) ? "filter" : null };
}

/** The frames of the views that this file makes, and that the query names. */
function viewsReadBy(query: Ast.Expression): Ast.Expression[] {
  const { attributes } = moduleOf(query).scopes;
  return ["createOrReplaceTempView", "createTempView", "registerTempTable"]
    .flatMap((method) => attributes.get(method) ?? [])
    .filter((method) => mentions(query, stringValue(callOf(method)?.args[0]) ?? "\0"))
    .map(({ value }) => value);
}

function mayReturnNull(call: Ast.Call): boolean {
  return (udfsDenotedBy(call.func) ?? []).some(({ construction: { function: given } }) => {
    const fn = given?.type === "FunctionDef" ? given : given && bodyDenotedBy(given)?.node;
    const shapes = fn ? new Inference({ fn, settings: new Set() }, new Map()).results() : [];
    return shapes.some(({ kind }) => kind === "None");
  });
}
