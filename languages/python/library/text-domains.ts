/** The tables for text, bytes and formats. */

import type { Domain } from "./domain.js";
import { ROUNDING } from "./formats/fixed.js";
import { PARSING } from "./formats/parsing.js";
import { PRINTING } from "./formats/printing.js";
import { SPECS } from "./formats/specs.js";
import { TEMPLATES } from "./formats/templates.js";
import { CASING } from "./strings/casing.js";
import { CHARACTERS } from "./strings/characters.js";
import { ENCODINGS } from "./strings/encodings.js";
import { HASHES } from "./strings/hashes.js";
import { PADDING } from "./strings/padding.js";
import { PREDICATES } from "./strings/predicates.js";
import { REPLACING } from "./strings/replacing.js";
import { SEARCHING } from "./strings/searching.js";
import { SPLITTING } from "./strings/splitting.js";
import { STRIPPING } from "./strings/whitespace.js";
import { TEXT } from "./text.js";

export const TEXT_DOMAINS: readonly Domain[] = [
  TEXT,
  CASING,
  CHARACTERS,
  ENCODINGS,
  PADDING,
  PREDICATES,
  REPLACING,
  SEARCHING,
  SPLITTING,
  STRIPPING,

  PARSING,
  PRINTING,
  ROUNDING,
  SPECS,
  TEMPLATES,

  HASHES,
];
