/** Folds the driver's code as far as constants, containers and Spark's type objects go. */
import { mayBeMutated } from "../../names/changes.js";
import { candidatesOf } from "../../names/denotation.js";
import { DepthLimit, moduleOf } from "../../names/project.js";
import { likelyExternalName, resolve } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { bindTarget, concatenated, displayValue, isContainer } from "./containers.js";
import { joinedText, LONGEST_SEQUENCE, mappingOf } from "./containers.js";
import { evaluateCall } from "./calls.js";
import * as K from "./known.js";
import { Environment, UNKNOWN, type Possible } from "./known.js";
import { withAddedFields } from "./spark-types.js";
import { guardedColumnName } from "./type-guards.js";
import { denotationValue, variableValue } from "./variables.js";
import { roundsAround } from "./rounds.js";

const MOST_STEPS = 200_000;

const nesting = new DepthLimit(150);

interface Evaluation {
  readonly root: Environment;
  steps: number;
}

function evaluationOf(node: Ast.Node): Evaluation {
  const states = moduleOf(node).project.memo<null, Evaluation>(evaluationOf);
  const state = states.get(null) ?? { root: new Environment(evaluate), steps: 0 };
  states.set(null, state);
  return state;
}

/** The environment that knows nothing but the code. */
export function rootEnvironment(node: Ast.Node): Environment {
  return evaluationOf(node).root;
}

export function evaluate(node: Ast.Expression, environment = rootEnvironment(node)): Possible {
  if (node.type === "Constant") return K.constant(node.value);
  const known = environment.answers.get(node);
  if (known) return known;
  if (environment.outer && evaluationOf(node).steps++ > MOST_STEPS) return UNKNOWN;
  environment.answers.set(node, UNKNOWN);
  const possible = nesting.run(
    () => guardedColumnName(node, environment.root) ?? fold(node, environment),
    UNKNOWN,
  ) ?? [{ kind: "code", node, environment }];
  environment.answers.set(node, possible);
  return possible;
}

/** The environments in which a place is evaluated: one for each round of the loops around it. */
export function environmentsAt(place: Ast.Node): Environment[] {
  return roundsAround(place, rootEnvironment(place));
}

function fold(node: Ast.Expression, environment: Environment): Possible | null {
  const at = (part: Ast.Expression): Possible => evaluate(part, environment);
  switch (node.type) {
    case "Name":
      return unlessChanged(
        node,
        withAddedFields(node, variableValue(node, environment), environment),
      );
    case "Attribute":
      return attributeValue(node, environment);
    case "NamedExpr":
      return at(node.value);
    case "List":
      return displayValue(node.elts, environment).map((list) => ({ ...list, isList: true }));
    case "Tuple":
      return displayValue(node.elts, environment);
    case "Set":
      return K.many(K.anyItemOf(displayValue(node.elts, environment)));
    case "Dict":
      return dictValue(node, environment);
    case "ListComp":
    case "GeneratorExp":
    case "SetComp":
    case "DictComp":
      return comprehensionValue(node, environment);
    case "JoinedStr":
      return joinedText(node.values.map((part) => partValue(part, environment)));
    case "IfExp": {
      const truth = truthOf(node.test, environment);
      if (truth !== null) return at(truth ? node.body : node.orelse);
      return K.union([at(node.body), at(node.orelse)]);
    }
    case "BoolOp":
      return K.union(node.values.map(at));
    case "UnaryOp": {
      const value = node.op === "-" ? K.constantOf(at(node.operand)) : undefined;
      return typeof value === "bigint" || typeof value === "number" ? K.constant(-value) : null;
    }
    case "BinOp":
      return binaryValue(node, at(node.left), at(node.right));
    case "Subscript": {
      const container = at(node.value);
      if (!container.every(isContainer)) return null;
      if (node.slice.type === "Slice") return sliceValue(container, node.slice, environment);
      return K.itemAt(container, at(node.slice));
    }
    case "Call":
      return evaluateCall(node, environment);
    default:
      return null;
  }
}

function unlessChanged(node: Ast.Name | Ast.Attribute, possible: Possible): Possible {
  if (!possible.some(isContainer)) return possible;
  return mayBeMutated(node) ? UNKNOWN : possible;
}

function attributeValue(node: Ast.Attribute, environment: Environment): Possible | null {
  const member = resolve(node);
  if (member.kind === "external" || member.kind === "function") return null;
  if (member.kind !== "value" || member.expression !== node) {
    const isKnownMember = candidatesOf(resolve(node.value)).some(({ kind }) =>
      ["module", "class", "instance", "enum-member"].includes(kind),
    );
    if (isKnownMember) return unlessChanged(node, denotationValue(member, environment));
  }
  const owner = K.only(evaluate(node.value, environment));
  if (owner?.kind === "field" && node.attr === "name") return K.constant(owner.name);
  if (owner?.kind === "field" && node.attr === "dataType") return [owner.of];
  if (owner?.kind === "type" && owner.type.kind === "struct" && node.attr === "names") {
    return K.sequence(owner.type.fields.map(({ name }) => K.constant(name)));
  }
  if (node.attr === "columns") return K.many(K.SOME_TEXT);
  if (node.attr === "dtypes") return K.many(K.sequence([K.SOME_TEXT, K.SOME_TEXT]));
  return null;
}

function dictValue(node: Ast.Dict, environment: Environment): Possible {
  const entries: (readonly [Possible, Possible])[] = [];
  for (const { key, value } of node.entries) {
    const possible = evaluate(value, environment);
    const spread = K.only(possible);
    if (key) entries.push([evaluate(key, environment), possible]);
    else if (spread?.kind === "mapping") entries.push(...spread.entries);
    else return UNKNOWN;
  }
  return mappingOf(entries);
}

function comprehensionValue(node: Ast.AnyComprehension, environment: Environment): Possible {
  let rounds = [environment];
  let isExact = node.type !== "SetComp";
  for (const { target, iter, ifs } of node.generators) {
    rounds = rounds.flatMap((outer) => {
      const iterable = evaluate(iter, outer);
      const known = K.itemsOf(iterable);
      const items = known && known.length * rounds.length <= LONGEST_SEQUENCE ? known : null;
      isExact &&= items !== null;
      return (items ?? [K.anyItemOf(iterable)])
        .map((item) => new Environment(outer, bindTarget(target, item)))
        .filter((inner) => {
          const truths = ifs.map((test) => truthOf(test, inner));
          if (truths.includes(false)) return false;
          isExact &&= !truths.includes(null);
          return true;
        });
    });
  }
  if (node.type === "DictComp") {
    const entryOf = (round: Environment): [Possible, Possible] => [
      evaluate(node.key, round),
      evaluate(node.value, round),
    ];
    return isExact ? mappingOf(rounds.map(entryOf)) : UNKNOWN;
  }
  const items = rounds.map((round) => evaluate(node.elt, round));
  return isExact ? K.sequence(items) : K.many(K.union(items));
}

/** Null unless the test compares known strings, or is a constant itself. */
export function truthOf(test: Ast.Expression, environment: Environment): boolean | null {
  if (test.type === "UnaryOp" && test.op === "not") {
    const truth = truthOf(test.operand, environment);
    return truth === null ? null : !truth;
  }
  if (test.type !== "Compare") {
    const value = test.type === "Name" ? K.constantOf(evaluate(test, environment)) : undefined;
    return typeof value === "boolean" ? value : null;
  }
  const [op] = test.ops;
  const [right] = test.comparators;
  const left = K.stringOf(evaluate(test.left, environment));
  if (left === null || !right || test.ops.length > 1) return null;
  const other = evaluate(right, environment);
  const isMembership = op === "in" || op === "not in";
  if (!isMembership && op !== "==" && op !== "!=") return null;
  const strings = (isMembership ? K.itemsOf(other) : [other])?.map(K.stringOf);
  if (!strings || strings.includes(null)) return null;
  return strings.includes(left) === (op === "in" || op === "==");
}

function partValue(part: Ast.TextPart | Ast.FormattedValue, environment: Environment): Possible {
  if (part.type === "Constant") return K.constant(part.value);
  return part.formatSpec || part.conversion ? UNKNOWN : evaluate(part.value, environment);
}

function binaryValue({ op }: Ast.BinOp, left: Possible, right: Possible): Possible | null {
  if (op === "%" && left.every(K.isText)) return K.SOME_TEXT;
  const [a, b] = [K.constantOf(left), K.constantOf(right)];
  if (typeof a === "bigint" && typeof b === "bigint" && (op === "+" || op === "-")) {
    return K.constant(op === "+" ? a + b : a - b);
  }
  if (op !== "+") return null;
  if (left.every(K.isText) && right.every(K.isText)) return joinedText([left, right]);
  return left.every(isContainer) || right.every(isContainer) ? concatenated([left, right]) : null;
}

function sliceValue(container: Possible, slice: Ast.Slice, environment: Environment): Possible {
  const bounds = [slice.lower, slice.upper].map((bound) =>
    bound ? K.constantOf(evaluate(bound, environment)) : null,
  );
  const items = K.itemsOf(container);
  if (!items || slice.step || bounds.some((bound) => bound !== null && typeof bound !== "bigint")) {
    return K.many(K.anyItemOf(container));
  }
  const [lower, upper] = bounds.map((bound) => (bound === null ? undefined : Number(bound)));
  return K.sequence(items.slice(lower, upper));
}

/** The name of the function in `pyspark.sql.functions` that a call runs. */
export function sparkFunctionOf({ func }: Ast.Call): string | null {
  return /^pyspark\.sql\.functions\.(\w+)$/.exec(likelyExternalName(func) ?? "")?.[1] ?? null;
}
