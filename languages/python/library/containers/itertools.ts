/** The functions of itertools that combine items. Each is the loops that it stands for. */

import { positional, sequence } from "../../../../compiler/lowering/values.js";
import type { Slot, Value, Run } from "../../../../compiler/lowering/model.js";

import { refuse } from "../../../../compiler/refusal.js";
import { integer, NULL } from "../../../../compiler/terms/build.js";
import { constantInteger, take, functionOf } from "../arguments.js";
import { isNone } from "../classes.js";
import type { Builtin, Domain } from "../domain.js";
import { EXTREMES } from "../extremes.js";
import { enumerate, zip } from "../iterables.js";
import { forEach, generator, iterate, iteratorOver, membersOf, withFlavor } from "../iteration.js";

/** Each is a loop within the last. */
const MOST_NESTED = 3n;
const ONE = integer(1);

function listOf(source: Value, run: Run): Value {
  return withFlavor(iterate(source, run), "list");
}

function from(list: Value, start: Value, run: Run): Value {
  return run.operate("[:]", list, start, NULL, NULL);
}

function depthOf(given: Value | undefined, run: Run): number {
  const depth = given ? constantInteger(given, "the length of the tuples", run) : 0n;
  if (depth < 1n || depth > MOST_NESTED) refuse("tuples of this length have no translation");
  return Number(depth);
}

function eachNumbered(list: Value, body: (index: Value, item: Value) => void, run: Run): void {
  const visit = (pair: Value): void => {
    const [index = NULL, item = NULL] = pair.kind === "sequence" ? pair.items : [];
    body(index, item);
  };
  forEach(enumerate(positional(list), run), "item", visit, run);
}

function where(test: Value, action: () => void, run: Run): void {
  const then = (): Value => {
    action();
    return NULL;
  };
  run.branch(run.truth(test), then, () => NULL);
}

const product: Builtin = (args, run) => {
  const [repeat = ONE] = take({ positional: [], named: args.named }, "*repeat?");
  const once = args.positional.map((source) => listOf(source, run));
  const lists = Array.from({ length: depthOf(repeat, run) }, () => once).flat();
  return generator((body, now) => {
    const extend = (chosen: readonly Value[]): void => {
      const list = lists[chosen.length];
      if (list)
        forEach(
          list,
          "item",
          (item) => {
            extend([...chosen, item]);
          },
          now,
        );
      else body(sequence("tuple", chosen));
    };
    extend([]);
  }, run);
};

const combinations: Builtin = (args, run) => {
  const [source, size] = take(args, "=iterable", "=r");
  const [list, depth] = [listOf(source, run), depthOf(size, run)];
  return generator((body, now) => {
    const extend = (chosen: readonly Value[], rest: () => Value): void => {
      if (chosen.length === depth) {
        body(sequence("tuple", chosen));
        return;
      }
      const items = rest();
      const choose = (index: Value, item: Value): void => {
        extend([...chosen, item], () => from(items, now.operate("+", index, ONE), now));
      };
      eachNumbered(items, choose, now);
    };
    extend([], () => list);
  }, run);
};

const permutations: Builtin = (args, run) => {
  const [source, size] = take(args, "=iterable", "=r?");
  const [list, depth] = [listOf(source, run), depthOf(size, run)];
  return generator((body, now) => {
    const extend = (chosen: readonly Value[], used: readonly Value[]): void => {
      const choose = (index: Value, item: Value): void => {
        const isFree = now.operate("not in", index, sequence("tuple", used));
        where(
          isFree,
          () => {
            extend([...chosen, item], [...used, index]);
          },
          now,
        );
      };
      if (chosen.length < depth) eachNumbered(list, choose, now);
      else body(sequence("tuple", chosen));
    };
    extend([], []);
  }, run);
};

const accumulate: Builtin = (args, run) => {
  const [source, combine = NULL] = take(args, "=iterable", "=func?");
  const list = listOf(source, run);
  return generator((body, now) => {
    const total: Slot = { name: "total" };
    const give = (value: Value): void => {
      now.write(total, value);
      body(value);
    };
    const step = (item: Value): void => {
      const before = now.read(total);
      give(
        isNone(combine)
          ? now.operate("+", before, item)
          : now.call(combine, positional(before, item)),
      );
    };
    const giveAll = (): void => {
      give(now.operate("[]", list, integer(0)));
      forEach(from(list, ONE, now), "item", step, now);
    };
    where(list, giveAll, now);
  }, run);
};

const islice: Builtin = (args, run) => {
  const [source, ...given] = take(args, "iterable", "start", "stop?", "step?");
  const bounds = given.filter((bound) => bound !== undefined);
  const [start = NULL, stop = NULL, step = NULL] = bounds.length === 1 ? [NULL, ...bounds] : bounds;
  if (
    bounds.some((each) => !isNone(each) && constantInteger(each, "a bound of `islice`", run) < 0n)
  ) {
    run.throw("ValueError");
  }
  if (!isNone(step) && constantInteger(step, "a bound of `islice`", run) === 0n) {
    run.throw("ValueError");
  }
  const part = run.operate("[:]", listOf(source, run), start, stop, step);
  return iteratorOver(membersOf(part, run), run);
};

const zipLongest: Builtin = (args, run) => {
  const [fill = NULL] = take({ positional: [], named: args.named }, "*fillvalue?");
  const lists = args.positional.map((source) => listOf(source, run));
  const sizes = lists.map((list) => run.operate("len", list));
  const longest = run.call(functionOf(EXTREMES, "builtins.max"), positional(integer(0), ...sizes));
  const padded = lists.map((list, i) => {
    const missing = run.operate("-", longest, sizes[i] ?? longest);
    return run.operate("+", list, run.operate("*", sequence("list", [fill]), missing));
  });
  return run.each(padded, (plain) => zip(positional(...plain), run));
};

export const ITERTOOLS: Domain = {
  functions: {
    "itertools.accumulate": accumulate,
    "itertools.combinations": combinations,
    "itertools.islice": islice,
    "itertools.pairwise": (args, run) => {
      const list = listOf(take(args, "iterable")[0], run);
      return zip(positional(list, from(list, ONE, run)), run);
    },
    "itertools.permutations": permutations,
    "itertools.product": product,
    "itertools.zip_longest": zipLongest,
  },
};
