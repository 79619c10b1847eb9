/**
 * All that compiling a UDF may ask about the code around it. An editor's server keeps a compiled
 * UDF for as long as the answers stay the same, so `names/` is reached through here alone.
 */

import { query } from "../../../compiler/cache/cache.js";
import type { Syntax } from "../../../compiler/cache/encoder.js";
import * as borrowing from "../names/borrowing.js";
import * as callers from "../names/callers.js";
import * as changes from "../names/changes.js";
import * as definitions from "../names/definitions.js";
import { moduleOf, placeOf, PythonModule } from "../names/project.js";
import * as names from "../names/resolve.js";
import * as setup from "../names/setup.js";
import type * as Ast from "../syntax/ast.js";
import { CHILD_KEYS, childrenOf } from "../syntax/walk.js";

export const argumentsOf = query(callers.argumentsOf);
export const borrowedSpelling = query(borrowing.borrowedSpelling);
export const mayChange = query(changes.mayChange);
export const mayBeReboundLater = query(definitions.mayBeReboundLater);
export const externalName = query(names.externalName);
export const isVisibleAs = query(names.isVisibleAs);
export const likelyExternalName = query(names.likelyExternalName);
export const memberOf = query(names.memberOf);
export const setupOf = query(setup.setupOf);
export const resolve = query(names.resolve);

export const PYTHON_SYNTAX: Syntax<Ast.Node> = {
  isNode: (value): value is Ast.Node =>
    "start" in value && "type" in value && Object.hasOwn(CHILD_KEYS, String(value.type)),
  kindOf: (node) => node.type,
  parentOf: (node) => node.parent,
  childrenOf,
  placeOf(node) {
    const place = placeOf(node);
    const [decorator] = "decorators" in node ? node.decorators : [];
    return decorator ? { ...place, start: Math.min(decorator.start, place.start) } : place;
  },
  textAround: (node) => moduleOf(node).text,
  regionOf: (node) => node,
  labelOf: (value) => (value instanceof PythonModule ? value.path : null),
};
