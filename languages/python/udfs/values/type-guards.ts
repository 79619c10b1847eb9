/** Column names that are picked by their type: `for name, kind in df.dtypes if kind == "string"`. */
import type { DataType } from "../../../../engine/types.js";
import { definitionsOf } from "../../names/definitions.js";
import { textOf } from "../../names/project.js";
import { resolve } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { ancestorsOf, isWithin } from "../../syntax/walk.js";
import * as K from "./known.js";
import { asType, atomicTypeOfClass } from "./spark-types.js";

/** The ways in which a loop's body spells the name and the type of its current column. */
interface Listing {
  readonly loop: Ast.For | Ast.Comprehension;
  readonly frame: Ast.Expression;
  readonly type: string;
}

function baseOf(node: Ast.Expression): Ast.Expression {
  return node.type === "Subscript" || node.type === "Attribute" ? node.value : node;
}

function listingOf(node: Ast.Expression): Listing | null {
  const base = baseOf(node);
  const variable = base.type === "Name" ? resolve(base) : null;
  if (variable?.kind !== "loop-variable" || variable.iterable.type !== "Attribute") return null;
  const { loop, iterable, path } = variable;
  const { target } = loop;

  if (iterable.attr === "dtypes") {
    const second = target.type === "Tuple" ? target.elts[1] : null;
    const isUnpacked = node === base && String(path) === "0" && second?.type === "Name";
    if (isUnpacked) return { loop, frame: iterable.value, type: second.id };
    const isIndexed = node.type === "Subscript" && path.length === 0 && textOf(node.slice) === "0";
    return isIndexed ? { loop, frame: iterable.value, type: `${textOf(base)}[1]` } : null;
  }
  const schema = iterable.attr === "fields" ? iterable.value : iterable;
  const isField = node.type === "Attribute" && node.attr === "name" && path.length === 0;
  if (!isField || schema.type !== "Attribute" || schema.attr !== "schema") return null;
  return { loop, frame: schema.value, type: `${textOf(base)}.dataType` };
}

/** The tests that hold wherever a node is evaluated, within a loop. */
function guardsOf(node: Ast.Node, loop: Listing["loop"]): Ast.Expression[] {
  const owner = loop.type === "For" ? loop : loop.parent;
  const guards = loop.type === "Comprehension" && !isWithin(node, loop) ? [...loop.ifs] : [];
  let child = node;
  for (const above of ancestorsOf(node)) {
    if (above === owner) break;
    if (above.type === "IfExp" && above.body === child) guards.push(above.test);
    if (above.type === "If" && above.body.some((each) => each === child)) guards.push(above.test);
    child = above;
  }
  return guards.flatMap((test) =>
    test.type === "BoolOp" && test.op === "and" ? test.values : test,
  );
}

function typesAllowedBy(
  test: Ast.Expression,
  { loop, type }: Listing,
  root: K.Environment,
): DataType[] | null {
  const isSubject = (node: Ast.Expression): boolean => {
    const variable = textOf(node) === type ? resolve(baseOf(node)) : null;
    return variable?.kind === "loop-variable" && variable.loop === loop;
  };
  let allowed: K.Possible = K.UNKNOWN;
  if (test.type === "Compare" && test.ops.length === 1 && isSubject(test.left)) {
    const other = test.comparators[0] as Ast.Expression;
    if (test.ops[0] === "==") allowed = root.evaluate(other);
    if (test.ops[0] === "in") allowed = K.anyItemOf(root.evaluate(other));
  } else if (test.type === "Call" && textOf(test.func) === "isinstance") {
    const [checked, classes] = test.args;
    if (!checked || !classes || !isSubject(checked)) return null;
    const types = (classes.type === "Tuple" ? classes.elts : [classes]).map(atomicTypeOfClass);
    return types.every((type) => type !== null) ? types : null;
  }
  const types = allowed.map((known) => asType(known)?.type);
  return types.length > 0 && types.every((type) => type !== undefined) ? types : null;
}

/** The name of a column whose type a guard has checked. Null for any other expression. */
export function guardedColumnName(node: Ast.Expression, root: K.Environment): K.Possible | null {
  const listing = listingOf(node);
  if (!listing) return null;
  const allowed = guardsOf(node, listing.loop).map((test) => typesAllowedBy(test, listing, root));
  const types = allowed.find((each) => each !== null);
  return types ? [{ kind: "text", column: { types, frame: listing.frame } }] : K.SOME_TEXT;
}

/**
 * Whether `receiver` has the columns that `frame` had, but for those which the UDF's `call` replaced
 * in earlier rounds of one loop.
 */
export function isSameFrame(
  receiver: Ast.Expression,
  frame: Ast.Expression,
  call: Ast.Node,
  root: K.Environment,
): boolean {
  if (receiver.type !== "Name" || frame.type !== "Name") return false;
  const storesOf = (name: Ast.Name): (Ast.Name | null)[] =>
    definitionsOf(name).map((definition) => (definition.kind === "store" ? definition.name : null));
  const loops = ancestorsOf(call).filter(({ type }) => type === "For" || type === "While");
  const isOwnResult = (store: Ast.Name | null): boolean => {
    const value = store?.parent?.type === "Assign" ? store.parent.value : null;
    const method = value?.type === "Call" && value.func.type === "Attribute" ? value.func : null;
    const replaced =
      value?.type === "Call" && value.args[0] ? K.only(root.evaluate(value.args[0])) : null;
    const isInPlace = replaced?.kind === "text" && replaced.column?.frame === frame;
    return (
      loops.length === 1 && method?.attr === "withColumn" && method.value === receiver && isInPlace
    );
  };
  const [own, listed] = [storesOf(receiver), storesOf(frame)];
  const isOneBinding = listed.length === 1 || loops.every((loop) => isWithin(frame, loop));
  return (
    isOneBinding &&
    own.length > 0 &&
    own.every((store) => (store && listed.includes(store)) || isOwnResult(store))
  );
}
