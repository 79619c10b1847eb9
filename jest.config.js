export default {
  roots: ["<rootDir>/tests"],
  testMatch: ["**/*.test.ts"],
  // The first Spark test of a machine installs PySpark, and any may wait for a free Spark.
  testTimeout: 20 * 60_000,
  maxWorkers: 2,
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023" } }] },
  moduleNameMapper: {
    "^unudf/engine$": "<rootDir>/engine/index.ts",
    "^(\\.{1,2}/.*)\\.js$": "$1",
  },
};
