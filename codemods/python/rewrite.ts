/** Works out whatever may refuse a fix, so that it shows in `check`. Printing waits for `fix`. */

import type { Creator } from "../../compiler/creator.js";
import { subterms } from "../../compiler/terms/term.js";
import { exporterOf } from "../../languages/python/names/borrowing.js";
import { textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { idiomsOf } from "../printing/idioms.js";
import { capturedNames, readableOutline } from "../printing/plan.js";
import { checkClassAttributes, decoratorsInClass } from "./class-attributes.js";
import { printCreator } from "./creator.js";
import { commentsAbove, commentsIn, commentsOfStatement, docstringAt } from "./definition.js";
import { documentedFunction, obsoleteDefinition } from "./definition.js";
import { creatorLike, type Helper, planHelpers } from "./helpers.js";
import type { ImportStatement, NewImport } from "./imports/bindings.js";
import { anchorFor } from "./imports/namespace.js";
import { inlineArguments, printInline } from "./inline.js";
import { checkDefaults, type Parameter, parametersOf, plainParameter } from "./parameters.js";
import { immediateCall, place, type Placement } from "./placement.js";
import type { Code } from "./print/code.js";
import { planSqlFunction, type SqlFunction } from "./registration.js";
import { type Surroundings, withSpelling } from "./spelling.js";
import { type Alias, checkCalls } from "./uses.js";

/** What takes the UDF's place in Python. */
export type Replacement =
  | { readonly kind: "expression"; readonly call: Ast.Call; readonly code: Code }
  /** It has no lines where an earlier fix left the very same def. */
  | { readonly kind: "def"; readonly placement: Placement; readonly lines: readonly string[] }
  /** Only SQL calls it. */
  | { readonly kind: "nothing"; readonly comments: readonly string[] };

interface Printed {
  readonly replacement: Replacement;
  readonly helpers: readonly Helper[];
  readonly imports: readonly NewImport[];
}

export interface Rewrite extends Printed {
  readonly site: UdfSite;
  readonly anchor: ImportStatement | null;
  readonly sql: SqlFunction | null;
  readonly aliases: readonly Alias[];
  /** The constants of other files that it reads, each with the import that is to bring it. */
  readonly borrowed: readonly { readonly name: string; readonly exporter: Ast.ImportFrom }[];
  /** The plain function's definition, if it goes. */
  readonly obsolete: Ast.Statement | null;
}

export interface RewritePlan {
  readonly assumptions: readonly string[];
  print(): Rewrite;
}

export function planRewrite(
  site: UdfSite,
  creator: Creator,
  { mayInline = true } = {},
): RewritePlan {
  const parameters = parametersOf(site, creator);
  const uses = checkCalls(site, parameters);
  const sql = site.registration && planSqlFunction(site, site.registration, creator);
  const anchor = anchorFor(makerOf(site), site.node);
  const obsolete = obsoleteDefinition(site);
  const asPlan = (printed: () => Printed): RewritePlan => ({
    assumptions: [...uses.assumptions, ...(sql?.assumptions ?? [])],
    print() {
      const borrowed = borrowedBy(site, creator, parameters);
      return { ...printed(), site, anchor, sql, borrowed, aliases: uses.aliases, obsolete };
    },
  });
  if (sql?.statement.type === "Expr") return asPlan(() => asNothing(sql, obsolete));
  const expression = mayInline ? asExpression(site, creator, parameters, anchor) : null;
  if (expression) return asPlan(() => expression);

  const placement = place(site, creator.body, anchor);
  checkDefaults(parameters, placement.statement);
  checkClassAttributes(site);
  for (const { body, notes } of [creator, ...idiomsOf(creator.body)]) readableOutline(body, notes);
  return asPlan(() =>
    asDefinition(site, creator, parameters, { placement, anchor, obsolete }, mayInline),
  );
}

function borrowedBy(
  site: UdfSite,
  creator: Creator,
  parameters: readonly Parameter[],
): Rewrite["borrowed"] {
  return [...new Set(subterms(creator.body).flatMap(capturedNames))].flatMap((name) => {
    const isOwn = parameters.some((each) => each.name === name);
    const exporter = isOwn ? null : exporterOf(name, site.node);
    return exporter ? { name, exporter } : [];
  });
}

/** The `F` of `F.udf(…)`, or the `udf` of `udf(…)`. */
function makerOf({ node }: UdfSite): Ast.Name | null {
  let part = node.type === "Decorator" ? node.value : node;
  while (part.type === "Call" || part.type === "Attribute") {
    part = part.type === "Call" ? part.func : part.value;
  }
  return part.type === "Name" ? part : null;
}

function asNothing({ statement }: SqlFunction, obsolete: Ast.Statement | null): Printed {
  const inner = [obsolete, statement].flatMap((each) => (each ? commentsOfStatement(each) : []));
  const comments = [...(obsolete ? commentsAbove(obsolete) : []), ...inner.map(({ text }) => text)];
  return { replacement: { kind: "nothing", comments }, helpers: [], imports: [] };
}

function asExpression(
  site: UdfSite,
  creator: Creator,
  parameters: readonly Parameter[],
  anchor: ImportStatement | null,
): Printed | null {
  const call = immediateCall(site);
  const args = inlineArguments(site, parameters);
  if (!call || !args) return null;
  const around: Surroundings = { place: site.node, anchor, hidden: new Set(), idioms: new Map() };
  const helpers = planHelpers(creator.body, around, site.node);
  const { result: code, imports } = withSpelling({ ...around, idioms: helpers.names }, (spelling) =>
    printInline(creator, args, spelling),
  );
  if (!code) return null;
  const replacement = { kind: "expression", call, code } as const;
  return { replacement, helpers: helpers.added, imports: [...imports, ...helpers.imports] };
}

function asDefinition(
  site: UdfSite,
  creator: Creator,
  own: readonly Parameter[],
  { placement, anchor, obsolete }: Pick<Rewrite, "anchor" | "obsolete"> & { placement: Placement },
  mayReuse: boolean,
): Printed {
  const { name, statement } = placement;
  const handed = placement.kind === "hoist" ? placement.handed : [];
  const parameters = [...own, ...handed.map(plainParameter)];
  const hidden = new Set([name, ...parameters.map((each) => each.name)]);
  const around: Surroundings = { place: statement, anchor, hidden, idioms: new Map() };
  const helpers = planHelpers(creator.body, around, statement);

  const original = documentedFunction(site);
  const replaced =
    placement.kind === "replace" ? commentsOfStatement(statement) : commentsIn(site.node);
  const source = obsolete ?? (original?.type === "FunctionDef" ? original : null);
  const comments = source ? commentsOfStatement(source) : [];
  const heading = replaced.filter((each) => !comments.includes(each)).map(({ text }) => text);
  const decorators = [
    ...site.outerDecorators.map((each) => textOf(each)),
    ...decoratorsInClass(site),
  ];
  const definition = {
    name,
    creator,
    parameters,
    original,
    comments,
    place: statement,
    decorators: [...(obsolete ? commentsAbove(obsolete) : []), ...heading, ...decorators],
    hasDocstring: docstringAt(site, "") !== null,
  };
  const { result: lines, imports } = withSpelling(
    { ...around, idioms: helpers.names },
    (spelling) => printCreator(definition, spelling),
  );
  const isHoisted = mayReuse && placement.kind === "hoist" && handed.length === 0;
  const twin = isHoisted && heading.length === 0 ? creatorLike(lines, statement, site.node) : null;
  if (twin !== null) {
    const reused = { kind: "def", placement: { ...placement, name: twin }, lines: [] } as const;
    return { replacement: reused, helpers: [], imports: [] };
  }
  const replacement = { kind: "def", placement, lines } as const;
  return { replacement, helpers: helpers.added, imports: [...imports, ...helpers.imports] };
}
