import { type DataType, typeToDdl, unsupportedIn } from "../engine/types.js";
import { refuse } from "./refusal.js";
import type { Udf } from "./udf.js";

/** A type that is known, and that the engine lacks, is never taken for another. */
export function refuseUnsupportedTypes({ declared, inputs, calls }: Udf): void {
  const check = (subject: string, type: DataType): void => {
    const [part] = unsupportedIn(type);
    if (!part) return;
    const which = part === type ? "which" : `and ${part.ddl}`;
    refuse(`${subject} ${typeToDdl(type)}, ${which} has no translation`);
  };
  check("its return type is", declared);
  for (const call of calls) {
    inputs.forEach(({ name }, i) => {
      for (const type of call[i]?.types ?? []) check(`\`${name}\` gets a column of type`, type);
    });
  }
}
