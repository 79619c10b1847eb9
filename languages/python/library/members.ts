/** Finds what a name of a module, or an attribute of a value, means. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse, Unsupported } from "../../../compiler/refusal.js";
import { NULL } from "../../../compiler/terms/build.js";
import { forEachConstant, present, wrongClass } from "./arguments.js";
import { lacksAttribute } from "./attributes.js";
import { classOf, describe } from "./classes.js";
import type { Builtin, Domain, Method, Property, PyObject } from "./domain.js";
import { DOMAINS } from "./domains.js";
import { rowField } from "./subscripts.js";

type Tables<Entry> = Readonly<Record<string, Readonly<Record<string, Entry>> | undefined>>;

function find<Entry>(
  pick: (domain: Domain) => Readonly<Record<string, Entry>> | undefined,
  name: string,
): Entry | undefined {
  return DOMAINS.map(pick).find((table) => table && Object.hasOwn(table, name))?.[name];
}

/** The class decides the table, so each entry gets the `self` that it expects. */
function methodOf(
  kind: "methods" | "mutators",
  className: string,
  name: string,
): Method<Value> | undefined {
  return find((domain) => (domain[kind] as Tables<Method<Value>> | undefined)?.[className], name);
}

/** Something outside the project, by its qualified name. Unknown ones are refused when they are used. */
export function external(name: string): Value {
  const constant = find((domain) => domain.constants, name);
  if (constant) return constant();
  const shown = name.replace(/^builtins\./, "");
  const call = (args: Arguments, run: Run): Value => {
    const entry = find((domain) => domain.functions, name);
    if (entry) return forEachConstant(entry, args, run);
    // `str.upper(text)` is `text.upper()`.
    const [, className = "", method = ""] = /^builtins\.(str|list|dict)\.(\w+)$/.exec(name) ?? [];
    const [self, ...rest] = args.positional;
    if (!self || !methodOf("methods", className, method))
      throw new Unsupported(`\`${shown}\` has no translation`);
    if (classOf(present(self, run)) !== className) wrongClass(self, `a ${className}`, run);
    return run.call(member(self, method, run), { positional: rest, named: args.named });
  };
  const truth = (): never => refuse(`\`${shown}\` has no translation`);
  const object: PyObject = {
    kind: "native",
    name,
    call,
    truth,
    member: (attribute) => external(`${name}.${attribute}`),
  };
  return object;
}

export function member(object: Value, name: string, run: Run): Value {
  if (object.kind === "native" && object.member) return object.member(name, run);
  const className = classOf(present(object, run, "AttributeError"));
  const method = methodOf("methods", className, name);
  if (method) {
    const entry: Builtin = (args, now) => method(object, args, now);
    return {
      kind: "native",
      name: "method",
      call: (args, now) => forEachConstant(entry, args, now),
    };
  }
  const property = find(
    (domain) => (domain.properties as Tables<Property> | undefined)?.[className],
    name,
  );
  if (property && isTerm(object)) return property(object, run);
  if (isTerm(object) && className === "Row" && !/^(count|index|asDict|__.*)$/.test(name)) {
    return (
      rowField(object, name) ??
      run.mistyped("AttributeError", `the struct has no field \`${name}\``, object)
    );
  }
  if (lacksAttribute(className, name)) {
    run.mistyped("AttributeError", `${describe(object)} has no attribute \`${name}\``, object);
  }
  if (methodOf("mutators", className, name))
    refuse(`\`${name}\` changes ${describe(object)} that other code may see`);
  return refuse(`\`${className}.${name}\` has no translation`);
}

/** Calls a method that may change `self`, and gives what `self` is afterwards. */
export function mutate(self: Value, name: string, args: Arguments, run: Run): Value {
  const mutator = methodOf("mutators", classOf(present(self, run, "AttributeError")), name);
  if (mutator && self.kind !== "native") return mutator(self, args, run);
  const own = self.kind === "native" ? (self as PyObject).mutate?.(name, args, run) : null;
  if (own) return own;
  run.call(
    self.kind === "native" && self.member ? self.member(name, run) : member(self, name, run),
    args,
  );
  return self;
}

export function callOther(callee: Value, _args: Arguments, run: Run): Value {
  if (callee === NULL) run.throw("TypeError");
  return refuse(`calling ${describe(callee)} has no translation`);
}
