/**
 * All that compiling a UDF may ask about the code around it. An editor's server keeps a compiled
 * UDF for as long as the answers stay the same, so `names/` is reached through here alone.
 */

import { question } from "../../../compiler/recall/recall.js";
import type { Syntax } from "../../../compiler/recall/scene.js";
import * as borrowing from "../names/borrowing.js";
import * as callers from "../names/callers.js";
import * as changes from "../names/changes.js";
import * as definitions from "../names/definitions.js";
import { moduleOf, placeOf, PythonModule } from "../names/project.js";
import * as names from "../names/resolve.js";
import * as setup from "../names/setup.js";
import type * as Ast from "../syntax/ast.js";
import { CHILD_KEYS, childrenOf } from "../syntax/walk.js";

export const argumentsOf = question(callers.argumentsOf);
export const borrowedSpelling = question(borrowing.borrowedSpelling);
export const mayChange = question(changes.mayChange);
export const mayBeReboundLater = question(definitions.mayBeReboundLater);
export const externalName = question(names.externalName);
export const isVisibleAs = question(names.isVisibleAs);
export const likelyExternalName = question(names.likelyExternalName);
export const memberOf = question(names.memberOf);
export const setupOf = question(setup.setupOf);
export const resolve = question(names.resolve);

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
  passageOf: (node) => node,
  labelOf: (value) => (value instanceof PythonModule ? value.path : null),
};
