export default {
  roots: ["<rootDir>/tests"],
  testMatch: ["**/*.test.ts"],
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023" } }] },
  moduleNameMapper: {
    "^unudf/engine$": "<rootDir>/engine/index.ts",
    "^(\\.{1,2}/.*)\\.js$": "$1",
  },
};
