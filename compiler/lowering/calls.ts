/** Calls. A function of the user's is inlined. */

import { refuse } from "../refusal.js";
import { NULL, text } from "../terms/build.js";
import { execute } from "./statements.js";
import { isTerm, sequence } from "./values.js";
import type { Arguments, Closure, Frame, Slot, Value, Local, Run } from "./model.js";

const DEEPEST_CALL = 24;
const depths = new WeakMap<Run, number>();

export function callValue(callee: Value, args: Arguments, run: Run): Value {
  return run.each([callee], ([target = NULL]) => {
    if (target.kind === "closure") return inline(target, args, run);
    const names = [...args.named.keys()];
    return run.each([...args.positional, ...args.named.values()], (values) => {
      const count = args.positional.length;
      const named = new Map(names.map((name, i) => [name, values[count + i] ?? NULL]));
      const plain = { positional: values.slice(0, count), named };
      const native = target.kind === "native" ? target.call : undefined;
      return run.fromLibrary(native ? native(plain, run) : run.semantics.call(target, plain, run));
    });
  });
}

/** Runs a function's body with its variables set to `values`. Its returns are left as exits. */
export function enter(closure: Closure, values: ReadonlyMap<Local, Value>, run: Run): Value {
  const { definition } = closure;
  const slots = new Map<Local, Slot>();
  const variables = new Map(run.state.variables);
  for (const local of definition.locals) {
    const slot = { name: local.name };
    slots.set(local, slot);
    const value = values.get(local);
    if (!value) continue;
    if (isTerm(value) && slot.name && value.size > 6) run.notes.name(value, slot.name);
    variables.set(slot, () => value);
  }
  run.state = { variables, rows: run.state.rows };
  const frame: Frame = { definition, parent: closure.frame, slots };
  const depth = depths.get(run) ?? 0;
  if (depth > DEEPEST_CALL)
    refuse(`it is recursive, or its calls nest more than ${DEEPEST_CALL} deep`, definition.place);
  depths.set(run, depth + 1);
  try {
    execute(definition.body, frame, run);
    return run.semantics.nothing;
  } finally {
    depths.set(run, depth);
  }
}

/** Calls a function with each parameter given by name, which is how a UDF's own inputs are bound. */
function inlineBound(closure: Closure, values: ReadonlyMap<Local, Value>, run: Run): Value {
  return run.intercept(
    () => enter(closure, values, run),
    (outcome) => outcome.kind === "return",
    (outcome) => (outcome.kind === "return" ? outcome.value : NULL),
  );
}

function inline(closure: Closure, args: Arguments, run: Run): Value {
  return inlineBound(closure, bind(closure, args, run), run);
}

function bind({ definition, fallbacks }: Closure, args: Arguments, run: Run): Map<Local, Value> {
  const { looseCalls, nothing, restFlavor } = run.semantics;
  const mismatch = (): never =>
    refuse(`\`${definition.name}\` is called with arguments that it doesn't take`);
  const values = new Map<Local, Value>();
  const left = [...args.positional];
  const named = new Map(args.named);
  for (const { local, mode } of definition.parameters) {
    if (mode === "rest") {
      values.set(local, sequence(restFlavor, left.splice(0)));
    } else if (mode === "namedRest") {
      values.set(local, {
        kind: "mapping",
        entries: [...named].map(([key, value]) => [text(key), value]),
      });
      named.clear();
    } else {
      const byPosition = mode === "named" ? undefined : left.shift();
      const byName = mode === "positional" ? undefined : named.get(local.name);
      if (byPosition && byName) mismatch();
      if (byName) named.delete(local.name);
      // In JavaScript a default also replaces an explicit `undefined`.
      const given = looseCalls && byPosition === nothing ? undefined : (byPosition ?? byName);
      values.set(local, given ?? fallbacks.get(local) ?? (looseCalls ? nothing : mismatch()));
    }
  }
  if (!looseCalls && (left.length > 0 || named.size > 0)) mismatch();
  return values;
}
