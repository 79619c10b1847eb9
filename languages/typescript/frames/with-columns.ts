/** Loops that call `withColumn` again and again, and whether one `withColumns` would do. */

import { type ColumnStep, FEWEST_STEPS_REPORTED, looksChained } from "../../../job/column-steps.js";
import { generates, type NamePattern, type Reads, readsOf } from "../../../job/column-steps.js";
import type { Column } from "../../../job/graph.js";
import { nodeOf } from "../job/builder.js";
import { columnAt } from "../job/job.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { contains, descendants, isWritten, type MethodCall, unwrap } from "../syntax.js";
import { type Accumulation, accumulationsIn, canWait, chainOf } from "./accumulation.js";
import { type Loop, mostRuns } from "./accumulation.js";

const COLUMN_STEPS = /^(withColumns?(Renamed)?|drop)$/;

export interface ColumnLoop extends Accumulation {
  readonly calls: readonly [MethodCall, ...MethodCall[]];
  readonly verdict: "one-column" | "chained" | "entangled" | "independent";
}

class StepReader {
  constructor(
    private readonly loop: Loop,
    private readonly names: Names,
  ) {}

  /** Whether an expression may have another value in each round. */
  varies(node: TS.Node, loop: Loop): boolean {
    return descendants(node)
      .filter(ts.isIdentifier)
      .some((name) => {
        const declaration = this.names.declarationOf(name);
        const initializer = declaration && this.names.fixedInitializerOf(declaration);
        if (!declaration || contains(node, declaration)) return false;
        if (!contains(this.loop.statement, declaration)) return this.isSetInLoop(name);
        if (initializer) return !contains(initializer, name) && this.varies(initializer, loop);
        return (
          contains(loop.statement, declaration) &&
          (!contains(loop.body, declaration) || loop === this.loop)
        );
      });
  }

  private isSetInLoop(name: TS.Identifier): boolean {
    return this.names
      .referencesTo(name)
      .some((use) => isWritten(use) && contains(this.loop.body, use));
  }

  nameOf(node: TS.Expression, depth = 0): NamePattern {
    const value = depth < 8 ? this.names.valueOf(node) : unwrap(node);
    const of = (part: TS.Expression): NamePattern => this.nameOf(part, depth + 1);
    if (ts.isStringLiteralLike(value)) return [value.text];
    if (ts.isTemplateExpression(value) && depth < 8) {
      const spans = value.templateSpans.flatMap((span) => [
        ...of(span.expression),
        span.literal.text,
      ]);
      return [value.head.text, ...spans];
    }
    const isSum =
      ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.PlusToken;
    if (isSum && depth < 8) return [...of(value.left), ...of(value.right)];
    const source = value.getText();
    const isCarried = descendants(value).some(
      (each) => ts.isIdentifier(each) && this.isSetInLoop(each),
    );
    return [{ source, looksBack: isCarried || /- *\d/.test(source) }];
  }

  readsOf(column: Column): Reads {
    return readsOf(column, (part) => {
      const node = nodeOf(part.origin);
      if (!ts.isExpression(node)) return [];
      if (ts.isIdentifier(node) && this.isSetInLoop(node)) return [this.nameOf(node)];
      if (part.kind === "reference" && part.name !== null) return [[part.name]];
      const isName =
        part.kind === "reference" || (part.kind === "opaque" && part.args.length === 0);
      return isName ? this.wordsIn(node) : [];
    });
  }

  /** The text of `expr` may name a column with each of its words. */
  private wordsIn(node: TS.Expression): NamePattern[] {
    const name = this.nameOf(node);
    const { parent } = node;
    const isSql =
      ts.isCallExpression(parent) && this.names.engineNameOf(parent.expression) === "expr";
    if (!isSql) return [name];
    return name
      .flatMap((part): NamePattern => (typeof part === "string" ? part.split(/\W+/) : [part]))
      .map((word) => [word]);
  }
}

function excludeEachOther(a: TS.Node, b: TS.Node): boolean {
  const fork = ts.findAncestor(a, (above) => contains(above, b));
  return fork !== undefined && (ts.isIfStatement(fork) || ts.isCaseBlock(fork));
}

function judge(
  found: Accumulation,
  all: readonly MethodCall[],
  names: Names,
): ColumnLoop["verdict"] {
  const reader = new StepReader(found.loop, names);
  const steps = found.steps.flatMap(({ value, loops }) =>
    chainOf(value).calls.flatMap(
      ({ call, name }): (ColumnStep & { call: TS.Node; isRewritten: boolean })[] => {
        const [label, column] = call.arguments;
        if (name !== "withColumn" || !label || !column) return [];
        const reads = reader.readsOf(columnAt(column, names));
        const isRewritten = loops.some((loop) => !reader.varies(label, loop));
        return [{ call, name: reader.nameOf(label), reads, isRewritten }];
      },
    ),
  );
  if (steps.every(({ isRewritten }) => isRewritten)) return "one-column";
  if (steps.some(({ isRewritten }) => isRewritten)) return "chained";
  if (looksChained(steps, (a, b) => !excludeEachOther(a.call, b.call))) return "chained";
  const isPlain = steps.length === all.length && found.reads.length === found.steps.length;
  return isPlain && canWait(found, names) ? "independent" : "entangled";
}

export function columnLoopsIn(file: TS.SourceFile, names: Names): ColumnLoop[] {
  return accumulationsIn(file, names, /^withColumn$/).flatMap((found): ColumnLoop[] => {
    const chains = found.steps.map(({ value }) => chainOf(value));
    const all = chains.flatMap(({ calls }) => calls);
    const [first, ...rest] = all.filter(({ name }) => name === "withColumn");
    const isOnHolder = chains.every(({ root }) => found.reads.includes(root));
    if (!first || !isOnHolder || !all.every(({ name }) => COLUMN_STEPS.test(name))) return [];

    const makesRows = ({ call }: MethodCall): boolean =>
      call.arguments.slice(1).some((column) => generates(columnAt(column, names)));
    const mustStay = all.some(makesRows) || descendants(found.loop.body).some(ts.isTryStatement);
    const most = Math.max(
      ...found.steps.map((step) => mostRuns(step, names) * chainOf(step.value).calls.length),
    );
    if (most < FEWEST_STEPS_REPORTED || mustStay) return [];
    return [{ ...found, calls: [first, ...rest], verdict: judge(found, all, names) }];
  });
}
