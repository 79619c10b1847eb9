import { fail } from "../../errors.js";
import type { Datum, MapDatum } from "../../expression.js";
import type { Resolved } from "../../resolved.js";
import type { MapType } from "../../types.js";
import { comparatorOf, indexOfDatum, keyOf } from "../../values/ordering.js";
import type { Key } from "../../values/ordering.js";
import type { Call } from "../call.js";

export function buildMap(keys: readonly Datum[], values: readonly Datum[]): MapDatum {
  const seen = new Set<Key>();
  for (const key of keys) {
    if (key === null) fail("A map's key cannot be NULL");
    if (seen.has(keyOf(key))) fail(`The map key ${String(keyOf(key))} occurs twice`);
    seen.add(keyOf(key));
  }
  return { keys, values };
}

/** The value for a key, or NULL. A constant map becomes a hash table. */
export function resolveLookup(call: Call, type: MapType = call.mapType(0)): Resolved {
  comparatorOf(type.key);
  return call.apply(
    {
      type: type.value,
      run: (map: MapDatum, key: Datum) => map.values[indexOfDatum(map.keys, key)] ?? null,
      specialize: ([constant]) => {
        if (!constant) return undefined;
        const { keys, values } = constant as MapDatum;
        const table = new Map(keys.map((key, index) => [keyOf(key), values[index]]));
        return (_: MapDatum, key: Datum) => table.get(keyOf(key)) ?? null;
      },
    },
    [call.cast(call.arg(0), type), call.coerce(1, type.key)],
  );
}
