/** Loops that call `withColumn` again and again, and whether one `withColumns` would do. */

import { type ColumnStep, FEWEST_STEPS_REPORTED, looksChained } from "../../loops/column-steps.js";
import type { NamePattern } from "../../loops/column-steps.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { contains, descendants, isWritten, type MethodCall, unwrap } from "../syntax.js";
import { type Accumulation, accumulationsIn, canWait, chainOf } from "./accumulation.js";
import { type Loop, mostRuns } from "./accumulation.js";

const COLUMN_STEPS = /^(withColumns?(Renamed)?|drop)$/;
const GENERATOR = /^(explode(Outer)?|posexplode|inline)$/;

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

  /** Whatever a function is given may name a column, unless the function is `lit` or a method. */
  readsOf(node: TS.Expression, seen = new Set<TS.Node>()): NamePattern[] {
    return descendants(node).flatMap((each) => {
      if (ts.isIdentifier(each) && !seen.has(each)) {
        const value = this.names.valueOf(each);
        return value === each ? [] : this.readsOf(value, seen.add(each));
      }
      if (!ts.isCallExpression(each)) return [];
      const builtin = this.names.engineNameOf(each.expression);
      const isMethod = builtin === null && ts.isPropertyAccessExpression(each.expression);
      if (isMethod || builtin === "lit" || builtin === "when") return [];
      const given = each.arguments.filter((arg) => !ts.isCallExpression(unwrap(arg)));
      const names = given.map((arg) => this.nameOf(arg));
      const words = (name: NamePattern): NamePattern[] =>
        name
          .flatMap((part): NamePattern => (typeof part === "string" ? part.split(/\W+/) : [part]))
          .map((word) => [word]);
      return builtin === "expr" ? names.flatMap(words) : names;
    });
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
        const reads = { names: reader.readsOf(column), isComplete: false };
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

    const mustStay = (node: TS.Node): boolean =>
      ts.isTryStatement(node) ||
      (ts.isCallExpression(node) && GENERATOR.test(names.engineNameOf(node.expression) ?? ""));
    const most = Math.max(
      ...found.steps.map((step) => mostRuns(step, names) * chainOf(step.value).calls.length),
    );
    if (most < FEWEST_STEPS_REPORTED || descendants(found.loop.body).some(mustStay)) return [];
    return [{ ...found, calls: [first, ...rest], verdict: judge(found, all, names) }];
  });
}
