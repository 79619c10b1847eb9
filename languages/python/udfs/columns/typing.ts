/** The types of Column expressions, where they are sure. */
import * as T from "../../../../engine/types.js";
import { DepthLimit, moduleOf } from "../../names/project.js";
import { likelyExternalName } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { declaredTypeOf } from "../declaration.js";
import { udfsDenotedBy } from "../recognize.js";
import { evaluate, evaluateArgument, sparkFunctionOf } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { asType } from "../values/spark-types.js";
import { isSameFrame } from "../values/type-guards.js";
import { formOf, namePartsOf, referenceOf, type Reference } from "./forms.js";
import { columnOfFrames, framesAliasedAs } from "./frames.js";
import { typeOfBuiltin } from "./functions.js";
import { typesHintedAt } from "./hints.js";
import { anyOf, fieldOf, mapTypes, typed, UNTYPED, VECTOR } from "./type-sets.js";
import type { Scene, Typing } from "./type-sets.js";
import { isVectorType } from "./transformers.js";
import { arithmeticTypes, commonTypes, typeOfConstant } from "./type-rules.js";

/** The answers for one query, and a bound on its work. */
let answers: Map<K.Code, Map<K.Possible, Typing>> | null = null;
let steps = 0;
const MOST_STEPS = 20_000;
const MOST_STEPS_IN_A_FILE = 100_000;
const nesting = new DepthLimit(100);

/** Whether the current query may do more work. */
export function hasStepsLeft(): boolean {
  return steps++ < MOST_STEPS;
}

/** A Column, or a string that names one. */
export function typeOfColumn(possible: K.Possible, scene: Scene): Typing {
  const isOutermost = answers === null;
  const [place] = scene.places;
  const spent = place && moduleOf(place).project.memo<null, number>(typeOfColumn);
  if (isOutermost) {
    answers = new Map();
    steps = Math.max(0, (spent?.get(null) ?? 0) - MOST_STEPS_IN_A_FILE);
  }
  const stepsBefore = steps;
  try {
    const typing = anyOf(possible.map((known) => typeOfKnown(known, scene)));
    return typing.types?.length === 0 ? UNTYPED : typing;
  } finally {
    if (isOutermost) {
      answers = null;
      spent?.set(null, (spent.get(null) ?? 0) + steps - stepsBefore);
    }
  }
}

/** Whether the frames have a column of this name. Null where that isn't known. */
export function hasColumn(name: string, scene: Scene): boolean | null {
  steps = 0;
  const { isPresent, types } = columnOfFrames(name, scene);
  return isPresent || (types?.length === 0 ? false : null);
}

/** A Column, or a constant that becomes a literal. */
export function typeOfOperand(possible: K.Possible, scene: Scene): Typing {
  return anyOf(
    possible.map((known) => {
      if (known.kind === "code" && !isOtherValue(known)) return typeOfColumn([known], scene);
      const type = typeOfConstant(known, "literal");
      return type ? typed(type) : UNTYPED;
    }),
  );
}

/** `settings.limit` and `row["n"]` read like columns, but as operands they may be plain values. */
function isOtherValue(known: K.Code): boolean {
  return formOf(known) !== "column";
}

function typeOfKnown(known: K.Known, scene: Scene): Typing {
  if (known.kind !== "code") {
    const reference = referenceOf(known);
    return reference ? typeOfReference(reference, scene) : UNTYPED;
  }
  const byFrames = answers?.get(known) ?? new Map<K.Possible, Typing>();
  answers?.set(known, byFrames);
  const answer = byFrames.get(scene.frames);
  if (answer || !hasStepsLeft()) return answer ?? UNTYPED;
  byFrames.set(scene.frames, UNTYPED);
  const reference = referenceOf(known);
  const isColumn = reference && (!reference.frames || formOf(known) === "column");
  const typing = nesting.run(
    () => (isColumn ? typeOfReference(reference, scene) : typeOfCode(known, scene)),
    UNTYPED,
  );
  byFrames.set(scene.frames, typing);
  return typing;
}

function typeOfReference({ name, frames, receiver }: Reference, scene: Scene): Typing {
  const own = frames && receiver ? { ...scene, frames, receivers: [receiver] } : scene;
  return anyOf(
    name.map((known) => {
      if (known.kind === "text" && known.column) return typeOfChecked(known.column, own);
      const parts = namePartsOf(K.stringOf([known]) ?? "");
      return parts ? typeOfPath(parts, own) : UNTYPED;
    }),
  );
}

function typeOfChecked(
  { types, frame }: K.CheckedColumn,
  { receivers, places: [call] }: Scene,
): Typing {
  const holds = call && receivers?.every((receiver) => isSameFrame(receiver, frame, call));
  return holds ? typed(...types) : UNTYPED;
}

function typeOfPath([first = "", ...fields]: readonly string[], scene: Scene): Typing {
  const aliased = fields.length > 0 ? framesAliasedAs(first, scene) : null;
  if (aliased) return typeOfPath(fields, { places: scene.places, frames: aliased });
  let column: Typing = columnOfFrames(first, scene);
  const hinted =
    column.types?.length || !scene.places[0] ? null : typesHintedAt(first, scene.places[0]);
  if (hinted) column = typed(...hinted);
  return column.types?.length === 0 ? UNTYPED : fields.reduce(fieldOf, column);
}

function typeOfItem(container: Typing, key: K.Possible): Typing {
  const name = K.stringOf(key);
  if (name !== null) return fieldOf(container, name);
  const isIndex = typeof K.constantOf(key) === "bigint";
  if (isIndex && container.shape?.kind === "array") return container.shape.element;
  return mapTypes(container, (type) => {
    if (type.kind === "map") return type.value;
    return type.kind === "array" && (isIndex || type.element.kind !== "struct")
      ? type.element
      : null;
  });
}

function typeOfCode(code: K.Code, scene: Scene): Typing {
  const { node, environment } = code;
  const operand = (part: Ast.Expression): Typing =>
    typeOfOperand(evaluate(part, environment), scene);
  if (formOf(code) !== "column") return UNTYPED;
  switch (node.type) {
    case "Call":
      return typeOfCall(node, environment, scene);
    case "Attribute":
      return fieldOf(operand(node.value), node.attr);
    case "Subscript":
      if (node.slice.type === "Slice") return UNTYPED;
      return typeOfItem(operand(node.value), evaluate(node.slice, environment));
    case "Compare":
      return typed(T.BOOLEAN);
    case "UnaryOp":
      if (node.op === "~") return typed(T.BOOLEAN);
      return mapTypes(operand(node.operand), (type) => (T.isNumeric(type) ? type : null));
    case "BinOp":
      if (node.op === "&" || node.op === "|") return typed(T.BOOLEAN);
      if (node.op === "**") return typed(T.DOUBLE);
      return arithmeticTypes(node.op, operand(node.left), operand(node.right));
    default:
      return UNTYPED;
  }
}

const TESTS =
  /^(isin|between|isNull|isNotNull|isNaN|eqNullSafe|contains|startswith|endswith|[ri]?like)$/;

function typeOfCall(call: Ast.Call, environment: K.Environment, scene: Scene): Typing {
  const { func } = call;
  const argument = (index: number, keyword: string): K.Possible =>
    evaluateArgument(call, index, keyword, environment) ?? K.UNKNOWN;
  const builtin = sparkFunctionOf(call);
  if (builtin !== null) return typeOfBuiltin(builtin, call, environment, scene);

  const external = likelyExternalName(func);
  if (external === "pyspark.ml.functions.array_to_vector") return VECTOR;
  if (external === "pyspark.ml.functions.vector_to_array") {
    const isDouble = call.args.length + call.keywords.length === 1;
    return typed(...(isDouble ? [T.DOUBLE] : [T.DOUBLE, T.FLOAT]).map(T.arrayOf));
  }
  const udfs = external === null ? udfsDenotedBy(func, environment) : null;
  if (udfs) {
    const declared = udfs.map(({ making, environment: own }) => declaredTypeOf(making, own));
    return anyOf(
      declared.map((each) => {
        if (each.kind === "known") return typed(each.type);
        return each.expression && isVectorType(each.expression) ? VECTOR : UNTYPED;
      }),
    );
  }
  if (func.type !== "Attribute") return UNTYPED;
  if (TESTS.test(func.attr)) return typed(T.BOOLEAN);
  const receiver = (): Typing => typeOfColumn(evaluate(func.value, environment), scene);
  switch (func.attr) {
    case "cast":
    case "astype":
    case "try_cast":
      return typeNamedBy(argument(0, "dataType"));
    case "alias":
    case "name":
    case "over":
      return receiver();
    case "when":
      return commonTypes([receiver(), typeOfOperand(argument(1, "value"), scene)]);
    case "otherwise":
      return commonTypes([receiver(), typeOfOperand(argument(0, "value"), scene)]);
    case "getItem":
    case "getField":
      return typeOfItem(receiver(), argument(0, func.attr === "getItem" ? "key" : "name"));
    case "substr":
      return typeOfSubstring(receiver());
    default:
      return UNTYPED;
  }
}

export function typeNamedBy(possible: K.Possible): Typing {
  return anyOf(possible.map(asType).map((object) => (object ? typed(object.type) : UNTYPED)));
}

/** Bytes stay bytes, and all else becomes text. */
export function typeOfSubstring(source: Typing): Typing {
  if (!source.types) return typed(T.STRING, T.BINARY);
  return mapTypes(source, (type) => (type.kind === "binary" ? type : T.STRING));
}
