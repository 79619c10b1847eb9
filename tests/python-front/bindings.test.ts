/** Random programs, run by CPython: every value that a read sees must come from a store we name. */
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { definitionsOf, textOf } from "../../languages/python/names/index.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import { moduleOf } from "./project.js";

const PROGRAMS = Number(process.env.UNUDF_PROGRAMS ?? 300);

/** Each store of `x` gives it a number of its own, which stands next in the text. */
function writeProgram(choices: readonly number[]): string {
  let count = 0;
  let position = 0;
  const pick = <Item>(items: readonly Item[]): Item =>
    items[(choices[position++ % choices.length] ?? 0) % items.length] as Item;
  const block = (depth: number, jumps: string[]): string[] =>
    Array.from({ length: pick([1, 2, 3]) }, () => statement(depth, jumps)).flat();
  const under = (header: string, depth: number, jumps: string[]): string[] => [
    `${header}:`,
    ...block(depth + 1, jumps).map((line) => `  ${line}`),
  ];

  function statement(depth: number, jumps: string[]): string[] {
    const part = (header: string, inner = jumps) => under(header, depth, inner);
    const optional = (header: string) => (pick([true, false]) ? part(header) : []);
    const inLoop = [...jumps, "break", "continue"];
    const simple = [
      () => [`x = ${++count}`],
      () => [`x = ${++count}`, "risk()"],
      () => [`ask(${++count}, x)`],
      () => [`maybe() and (x := ${++count})`, `ask(${++count}, x)`],
      () => [`keep(lambda: ask(${++count}, x))`],
      () => [
        `def f${++count}(): ask(${count}, x)`,
        `x = ${++count}`,
        `${pick(["", "maybe() and "])}f${count - 1}()`,
      ],
      () => ["replay()"],
      () => [pick(jumps)],
    ];
    const compound = [
      () => [...part("if maybe()"), ...optional("elif maybe()"), ...optional("else")],
      () => [...part("while maybe() and maybe()", inLoop), ...optional("else")],
      () => [...part(`for ${pick(["x", "y"])} in some(${++count})`, inLoop), ...optional("else")],
      () => [
        ...part("try"),
        ...part("except ValueError"),
        ...optional("else"),
        ...optional("finally"),
      ],
      () => [...part("try"), ...part("finally")],
      () => part("with suppress(ValueError)"),
    ];
    return pick(depth < 3 ? [...simple, ...compound] : simple)();
  }

  const isInFunction = pick([true, false]);
  const jumps = isInFunction ? ["raise ValueError", "return"] : ["raise ValueError"];
  const body = ["x = 0", ...block(0, jumps), ...block(0, jumps), `ask(${++count}, x)`, "replay()"];
  return (isInFunction ? ["def main():", ...body.map((line) => `  ${line}`), "main()"] : body).join(
    "\n",
  );
}

test("a read sees only the stores that reach it", () => {
  const choices = fc.array(fc.nat(839), { minLength: 200, maxLength: 200 }).map(writeProgram);
  const programs = fc.sample(fc.noBias(choices), { numRuns: PROGRAMS, seed: 1 });
  const script = fileURLToPath(new URL("run_bindings.py", import.meta.url));
  const output = execFileSync("python3", ["-W", "ignore", script], {
    input: JSON.stringify(programs),
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  const observations = JSON.parse(output) as [number, number][][];

  const missed = programs.flatMap((program, index) => {
    const calls = findAll(moduleOf(program).tree, "Call").filter(
      ({ func }) => textOf(func) === "ask",
    );
    return (observations[index] ?? []).flatMap(([place, value]) => {
      const read = calls.find(({ args }) => args[0] && textOf(args[0]) === String(place))?.args[1];
      const named = (read?.type === "Name" ? definitionsOf(read) : []).map((definition) =>
        definition.kind === "store" ? /\d+/.exec(program.slice(definition.name.end))?.[0] : null,
      );
      return named.includes(String(value)) ? [] : [`ask ${place} saw ${value} in\n${program}`];
    });
  });
  expect(observations.flat().length).toBeGreaterThan(PROGRAMS);
  expect(missed.sort((a, b) => a.length - b.length).slice(0, 3)).toEqual([]);
});
