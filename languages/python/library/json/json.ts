/** The module `json`. */

import type { Domain } from "../domain.js";
import { dumps } from "./dumps.js";
import { loads } from "./loads.js";

export const JSON_MODULE: Domain = { functions: { "json.dumps": dumps, "json.loads": loads } };
