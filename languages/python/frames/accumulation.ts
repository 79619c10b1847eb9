/** Variables that a loop builds from themselves, as in `df = df.union(part)`. */
import { variableOf } from "../names/project.js";
import { isLoop } from "../names/reaching.js";
import type * as Ast from "../syntax/ast.js";
import { asAssignment, type Assignment, chainOf, type Holder, pathOf } from "../syntax/forms.js";
import {
  ancestorsOf,
  childrenOf,
  enclosingFunction,
  isFunction,
  isStatement,
  siblingsOf,
  walk,
} from "../syntax/walk.js";

export type Loop = Ast.For | Ast.While;

export function isSameHolder(node: Ast.Node, holder: Holder): node is Holder {
  if (node.type === "Name")
    return holder.type === "Name" && variableOf(node) === variableOf(holder);
  return node.type === "Attribute" && pathOf(node) === pathOf(holder);
}

/** Where code reads, assigns or deletes the holder. */
export function mentionsIn(code: readonly Ast.Node[], holder: Holder): Holder[] {
  const found: Holder[] = [];
  for (const root of code) {
    walk(root, (node) => {
      if (isSameHolder(node, holder)) found.push(node);
    });
  }
  return found;
}

/** All that a loop runs more than once. */
export function repeatedCode(loop: Loop): Ast.Node[] {
  return [loop.type === "For" ? loop.target : loop.test, ...loop.body];
}

function leavesLoop({ type }: Ast.Statement): boolean {
  return type === "Break" || type === "Return" || type === "Raise";
}

/** Whether the holder has a value that owes nothing to its last one, if the statement ends. */
function startsAfresh(statement: Ast.Statement, holder: Holder): boolean {
  const inBlock = (block: readonly Ast.Statement[]): boolean =>
    block.some((each) => startsAfresh(each, holder));
  const inBranch = (block: readonly Ast.Statement[]): boolean =>
    inBlock(block) || block.some((each) => leavesLoop(each) || each.type === "Continue");
  switch (statement.type) {
    case "Assign":
    case "AnnAssign": {
      const mentions = mentionsIn([statement], holder);
      return mentions.length > 0 && mentions.every(({ ctx }) => ctx === "store");
    }
    case "If":
      return inBranch(statement.body) && inBranch(statement.orelse);
    case "With":
    case "Try":
      return inBlock(statement.body);
    default:
      return false;
  }
}

/** The loops, innermost first, in whose next round the assignment builds on its own result. */
export function carryingLoops({ statement, target }: Assignment): Loop[] {
  const loops: Loop[] = [];
  let isLast = false;
  for (const node of [statement, ...ancestorsOf(statement)]) {
    if (isFunction(node) || node.type === "ClassDef") break;
    if (!isStatement(node)) continue;
    const block = siblingsOf(node);
    if (block.some((other) => other !== node && startsAfresh(other, target))) break;
    isLast ||= block.some(leavesLoop);
    const { parent } = node;
    if (!parent || !isLoop(parent) || block !== parent.body) continue;
    if (isLast || (parent.type === "For" && mentionsIn([parent.target], target).length > 0)) break;
    loops.push(parent);
  }
  return loops;
}

/** The assignments that one loop repeats on one holder. */
export interface Accumulation<Step> {
  /** The outermost loop that carries the holder. */
  readonly loop: Loop;
  readonly holder: Holder;
  readonly steps: readonly [Repeated<Step>, ...Repeated<Step>[]];
}

export type Repeated<Step> = Step & Assignment & { readonly loops: readonly Loop[] };

/** Groups the calls of a method by their loop and holder. `stepOf` may pass an assignment over. */
export function accumulationsOf<Step>(
  methods: readonly Ast.Attribute[],
  stepOf: (assignment: Assignment) => Step | null,
): Accumulation<Step>[] {
  const found: { loop: Loop; holder: Holder; steps: [Repeated<Step>, ...Repeated<Step>[]] }[] = [];
  const statements = new Set(methods.map((method) => ancestorsOf(method).find(isStatement)));
  for (const statement of [...statements].sort((a, b) => (a?.start ?? 0) - (b?.start ?? 0))) {
    const assignment = asAssignment(statement);
    if (!assignment || !ancestorsOf(assignment.statement).some(isLoop)) continue;
    const own = stepOf(assignment);
    const loops = own ? carryingLoops(assignment) : [];
    const loop = loops.at(-1);
    if (!own || !loop) continue;
    const step = { ...own, ...assignment, loops };
    const group = found.find(
      (each) => each.loop === loop && isSameHolder(step.target, each.holder),
    );
    if (group) group.steps.push(step);
    else found.push({ loop, holder: assignment.target, steps: [step] });
  }
  return found;
}

/** Whether the loop cuts the holder's plan short, which is the other cure for a long one. */
export function cutsPlan({ loop, holder }: Accumulation<unknown>): boolean {
  return mentionsIn(loop.body, holder).some((mention) => {
    const value = asAssignment(mention.parent)?.value;
    const calls = value && mention.ctx === "store" ? chainOf(value).calls : [];
    return calls.some(({ func }) => /^(checkpoint|localCheckpoint)$/.test(func.attr));
  });
}

/** Whether the loop has a way out that skips the code below it, and yet leaves the holder behind. */
export function mayLeaveHolderBehind({ loop, holder }: Accumulation<unknown>): boolean {
  const exits = (node: Ast.Node): boolean =>
    /^(Return|Yield|YieldFrom)$/.test(node.type) ||
    (!isFunction(node) && childrenOf(node).some(exits));
  return loop.orelse.length > 0 || (!isPrivateToItsCode(holder) && loop.body.some(exits));
}

/** Whether no function but the one that assigns the holder can read it. */
function isPrivateToItsCode(holder: Holder): boolean {
  if (holder.type !== "Name") return false;
  const { loads, scope } = variableOf(holder);
  const home = enclosingFunction(holder);
  const isOwn = scope.kind === "module" ? home === null : scope.node === home;
  return isOwn && loads.every((load) => enclosingFunction(load) === home);
}

/** What must hold for the holder to get its value after the loop, and not in each round. */
export function assumptionsOfDelay({ loop, holder }: Accumulation<unknown>): string[] {
  const home = enclosingFunction(loop);
  const catches = (node: Ast.Node): boolean =>
    enclosingFunction(node) === home &&
    (node.type === "Try" ||
      (node.type === "With" &&
        node.items.some(({ contextExpr }) => /suppress|[rR]aises/.test(calleeOf(contextExpr)))));
  return [
    ...(isPrivateToItsCode(holder)
      ? []
      : [`no other code reads \`${pathOf(holder) ?? ""}\` before the loop has ended`]),
    ...(ancestorsOf(loop).some(catches) ? ["no round fails"] : []),
  ];
}

function calleeOf(node: Ast.Expression): string {
  return (node.type === "Call" && pathOf(node.func)) || "";
}
