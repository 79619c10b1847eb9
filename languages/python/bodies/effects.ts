/** What Spark does with a result of another class than its type asks for. */
import { type DataType, isFloating, isIntegral } from "../../../engine/types.js";
import type { Class } from "./shapes.js";

/** `dumps` stores the text that Java prints for the object, and `parses` fails on other text. */
export type Effect = "keeps" | "converts" | "parses" | "dumps" | "null" | "fails";

export interface Effects {
  readonly pickle: Effect;
  /** On Spark 4.3. */
  readonly arrow: Effect;
}

type Kind = "integer" | "floating" | DataType["kind"];
type Row = readonly [classes: string, pickle: Effect, arrow: Effect];

const NUMPY_NUMBERS = "numpy numpy-int numpy-float numpy-bool";
/** The JVM can't read these back. */
const UNPICKLABLE = `${NUMPY_NUMBERS} ndarray Row range iterator`;

/** For each kind of type: the classes that fit, and the effects on those that don't simply fail. */
const TABLE: Partial<Record<Kind, { fits: string; others: readonly Row[] }>> = {
  string: {
    fits: "str int bool float quotient number Decimal",
    others: [
      ["bytes date datetime list tuple set dict", "dumps", "converts"],
      [UNPICKLABLE, "fails", "converts"],
    ],
  },
  integer: {
    fits: "int number",
    others: [
      ["float quotient Decimal date", "null", "converts"],
      ["str bytes", "null", "parses"],
      [NUMPY_NUMBERS, "fails", "converts"],
    ],
  },
  floating: {
    fits: "float quotient number",
    others: [
      ["int bool Decimal", "null", "converts"],
      ["str bytes", "null", "parses"],
      [NUMPY_NUMBERS, "fails", "converts"],
    ],
  },
  boolean: {
    fits: "bool number",
    others: [
      ["int float quotient", "null", "converts"],
      ["str", "null", "parses"],
      [NUMPY_NUMBERS, "fails", "converts"],
    ],
  },
  decimal: { fits: "Decimal quotient number", others: [] },
  binary: { fits: "bytes", others: [["str", "keeps", "fails"]] },
  date: {
    fits: "date datetime number",
    others: [[`int float quotient Decimal ${NUMPY_NUMBERS}`, "fails", "converts"]],
  },
  timestamp: { fits: "datetime number", others: [] },
  array: {
    fits: "list tuple bytes Row number quotient",
    others: [
      ["set", "null", "converts"],
      ["numpy ndarray range", "fails", "converts"],
    ],
  },
  map: { fits: "dict", others: [] },
  struct: { fits: "tuple Row dict", others: [["list", "keeps", "fails"]] },
};

/** Of these, nothing is claimed. */
const UNJUDGED = "None unknown vector timedelta pattern broadcast";

function lists(classes: string, kind: Class): boolean {
  return classes.split(" ").includes(kind);
}

/** Null where the class fits, its parts aside. */
export function effectsOf(kind: Class, declared: DataType): Effects | null {
  const family = isIntegral(declared)
    ? "integer"
    : isFloating(declared)
      ? "floating"
      : declared.kind;
  const entry = TABLE[family];
  const takesOnlyLists = declared.kind === "array" && needsList(declared.element);
  if (kind === "tuple" && takesOnlyLists) return { pickle: "keeps", arrow: "fails" };
  if (!entry || lists(`${UNJUDGED} ${entry.fits}`, kind)) return null;
  const row = entry.others.find(([classes]) => lists(classes, kind));
  if (row) return { pickle: row[1], arrow: takesOnlyLists ? "fails" : row[2] };
  const isConvertedInPython = ["date", "timestamp", "struct"].includes(declared.kind);
  const fails = isConvertedInPython || lists(UNPICKLABLE, kind);
  return { pickle: fails ? "fails" : "null", arrow: "fails" };
}

/** Arrow asks for a list wherever Spark has elements to convert. */
function needsList(element: DataType): boolean {
  if (element.kind === "array") return needsList(element.element);
  return ["string", "binary", "struct", "map", "decimal", "timestamp"].includes(element.kind);
}
