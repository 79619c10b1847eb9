/** The scenarios of one call, each had in the cheapest way. */

import { arrayOf, type DataType, sameType, typeToDdl, VOID } from "../../engine/types.js";
import { observer } from "../observer.js";
import { Refusal } from "../refusal.js";
import type { Tools } from "../tools.js";
import { parameter } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import type { PossibleTypes, Udf } from "../udf.js";
import type { Inference } from "./inference.js";
import { runScenario } from "./scenarios.js";
import { type Scenario, unlowered } from "./scenario.js";
import { narrowed, widestOf } from "./widths.js";

/** One type for each input. */
export type Choice = readonly DataType[];

export class ScenarioTable {
  private readonly scenarios = new Map<string, Scenario>();

  constructor(
    private readonly udf: Udf,
    private readonly call: readonly PossibleTypes[],
    private readonly inference: Inference,
    private readonly tools: Tools,
  ) {}

  peek(choice: Choice): Scenario | undefined {
    return this.scenarios.get(keyOf(choice));
  }

  get(choice: Choice): Scenario {
    const scenario = this.peek(choice) ?? this.make(choice);
    this.scenarios.set(keyOf(choice), scenario);
    return scenario;
  }

  private make(choice: Choice): Scenario {
    const inputs = this.udf.inputs.map(({ name, variadic }, i) => {
      const type = choice[i] ?? VOID;
      return parameter(name, [variadic ? arrayOf(type) : type], variadic);
    });
    const predicted = this.inferred(choice, inputs) ?? this.fromWider(choice, inputs);
    if (predicted) observer?.predicted(predicted, () => this.lower(inputs));
    return predicted ?? this.lower(inputs);
  }

  private lower(inputs: readonly Term[]): Scenario {
    const scenario = runScenario(this.udf, inputs, this.call, this.tools);
    observer?.lowered(scenario);
    return scenario;
  }

  private inferred(choice: Choice, inputs: readonly Term[]): Scenario | null {
    const isOpen = this.call.some(({ guessed, annotated }) => guessed && !annotated);
    const found = isOpen ? this.inference(choice) : null;
    if (found?.verdict === "misfit") {
      const misfit = unlowered(inputs, "misfit", new Refusal("its result doesn't fit"));
      return { ...misfit, lowerNow: () => this.lower(inputs) };
    }
    // A type error among types that are known is to be reported, which lowering does.
    if (!found?.inputs.some((i) => this.call[i]?.guessed)) return null;
    const mistyped = unlowered(inputs, "mistyped", new Refusal("it raises", found.place));
    return { ...mistyped, blamed: found.inputs, involved: found.inputs };
  }

  private fromWider(choice: Choice, inputs: readonly Term[]): Scenario | null {
    if (!this.udf.ignoresWidths) return null;
    const wider = choice.map(
      (type, i) => this.call[i]?.types.find((each) => sameType(each, widestOf(type))) ?? type,
    );
    if (keyOf(wider) === keyOf(choice)) return null;
    return narrowed(this.get(wider), inputs, this.tools.notes);
  }
}

function keyOf(choice: Choice): string {
  return choice.map(typeToDdl).join();
}
