/** Every table of built-ins. What a table exports is both its entry and its public function. */

export * from "./arithmetic.js";
export * from "./array-sets.js";
export * from "./arrays.js";
export * from "./conditional.js";
export * from "./dates.js";
export * from "./encodings.js";
export * from "./formatting.js";
export * from "./hashes.js";
export * from "./higher-order.js";
export * from "./json.js";
export * from "./maps.js";
export * from "./math.js";
export * from "./regexes.js";
export * from "./rounding.js";
export * from "./strings.js";
export * from "./substrings.js";
export * from "./timestamps.js";
export * from "./urls.js";
