/** `html.escape`. */

import { applyIdiom, call, text } from "../../../../compiler/terms/build.js";
import type { Idiom } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { constantTruth, present, take } from "../arguments.js";
import { describe, isOfClass } from "../classes.js";
import type { Builtin, Domain } from "../domain.js";
import { EMPTY, parametersOf } from "../strings/shared.js";

const MARKUP = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

function escaper(name: string, doc: string, entities: Readonly<Record<string, string>>): Idiom {
  return {
    name,
    doc,
    parameters: parametersOf({ text: STRING }),
    expand: ([value = EMPTY]) =>
      Object.entries(entities).reduce(
        (result, [from, to]) => call("replace", result, text(from), text(to)),
        value,
      ),
  };
}

const ESCAPE_MARKUP = escaper("escape_markup", "Python's html.escape with quote=False.", MARKUP);
const ESCAPE_ALL = escaper("escape_html", "Python's html.escape.", {
  ...MARKUP,
  '"': "&quot;",
  "'": "&#x27;",
});

const escape: Builtin = (args, run) => {
  const [value, quote] = take(args, "=s", "=quote?");
  present(value, run, "AttributeError");
  if (!isOfClass(value, "str")) {
    const error = isOfClass(value, "bytes", "date", "datetime") ? "TypeError" : "AttributeError";
    return run.mistyped(error, `\`html.escape\` gets ${describe(value)}`, value);
  }
  const escapesQuotes = !quote || constantTruth(quote, "`quote`", run);
  return applyIdiom(escapesQuotes ? ESCAPE_ALL : ESCAPE_MARKUP, value);
};

export const HTML: Domain = { functions: { "html.escape": escape } };
