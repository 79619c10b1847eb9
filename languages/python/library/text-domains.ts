/** The tables for text, bytes and formats. */

import type { Domain } from "./domain.js";
import { ROUNDING } from "./formats/fixed.js";
import { PARSING } from "./formats/parsing.js";
import { PRINTING } from "./formats/printing.js";
import { SPECS } from "./formats/specs.js";
import { TEMPLATES } from "./formats/templates.js";
import { BASE64 } from "./strings/base64.js";
import { CASING } from "./strings/casing.js";
import { CHARACTERS } from "./strings/characters.js";
import { ENCODINGS } from "./strings/encodings.js";
import { HASHES } from "./strings/hashes.js";
import { PADDING } from "./strings/padding.js";
import { PATHS } from "./strings/paths.js";
import { PREDICATES } from "./strings/predicates.js";
import { REPLACING } from "./strings/replacing.js";
import { SEARCHING } from "./strings/searching.js";
import { SPLITTING } from "./strings/splitting.js";
import { STRIPPING } from "./strings/whitespace.js";
import { TEXT } from "./text.js";
import { HTML } from "./web/html.js";
import { QUOTING } from "./web/quoting.js";
import { URLS } from "./web/urls.js";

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

  BASE64,
  HASHES,
  HTML,
  PATHS,
  QUOTING,
  URLS,
];
