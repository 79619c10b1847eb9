export { argumentAt, argumentFor, calleesOf, callOf, type Callee } from "./arguments.js";
export { argumentsOf, callersOf, type Caller } from "./callers.js";
export { mayChange, type Change } from "./changes.js";
export { definitionsOf, type Definition } from "./definitions.js";
export * from "./denotation.js";
export { follow, type Arrival } from "./flow.js";
export {
  moduleOf,
  openProject,
  placeOf,
  Project,
  PythonModule,
  scopeAt,
  textOf,
  variableOf,
} from "./project.js";
export { referencesTo, type Reference, type References } from "./references.js";
export {
  externalName,
  isVisibleAs,
  likelyExternalName,
  memberOf,
  resolve,
  resolveName,
  resolveStore,
} from "./resolve.js";
export type { Scope, Variable } from "./scopes.js";
export { isBuiltin, starNamesOf } from "./star-names.js";
