/** `base64`, and hexadecimal text for bytes. */

import { applyIdiom, call, cast, isNull, text } from "../../../../compiler/terms/build.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BINARY, STRING } from "../../../../engine/types.js";
import { present, take } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { Builtin, Domain } from "../domain.js";
import { expectBytes, sourceText } from "./encodings.js";
import { allMatches, EMPTY, matches, parametersOf, replaceMatches, ZERO } from "./shared.js";

/** Python passes over a `=` that doesn't complete a group of four, and stops at one that does. */
const PADDED = String.raw`^(?:=*[^=]=*[^=]=?[^=]{2})*+=*(?:\z|[^=]=*[^=](?:==|=?[^=]=))`;

const DECODE: Idiom = {
  name: "b64decode",
  doc: "Python's base64.b64decode, or NULL where the padding is wrong.",
  parameters: parametersOf({ text: STRING }),
  expand([value = EMPTY], local) {
    const kept = local("kept", replaceMatches(value, "[^A-Za-z0-9+/=]"));
    const padded = local("padded", call("get", allMatches(kept, PADDED), ZERO));
    return call("unbase64", call("replace", padded, text("="), EMPTY));
  },
  nullWhere: ([value = EMPTY]) =>
    call("not", matches(replaceMatches(value, "[^A-Za-z0-9+/=]"), PADDED)),
};

function encoder(spell: (data: Term) => Term): Builtin {
  return (args, run) => {
    const data = expectBytes(take(args, "=s")[0], run);
    return cast(spell(sourceText(data) ?? data), BINARY);
  };
}

/** Spark breaks the text into lines. */
function standard(data: Term): Term {
  return call("replace", call("base64", data), text("\r\n"), EMPTY);
}

function decoder(toStandard: (coded: Term) => Term): Builtin {
  return (args, run) => {
    const [given] = take(args, "=s");
    let coded: Term;
    if (isOfClass(given, "str")) {
      coded = present(given, run);
      run.throwIf(matches(coded, String.raw`[^\x00-\x7f]`), "ValueError");
    } else {
      const data = expectBytes(given, run);
      coded = sourceText(data) ?? call("decode", data, text("ISO-8859-1"));
    }
    const decoded = applyIdiom(DECODE, toStandard(coded));
    run.throwIf(isNull(decoded), "binascii.Error");
    return decoded;
  };
}

export const BASE64: Domain = {
  functions: {
    "base64.b16encode": encoder((data) => call("hex", data)),
    "base64.b64decode": decoder((coded) => coded),
    "base64.b64encode": encoder(standard),
    "base64.standard_b64decode": decoder((coded) => coded),
    "base64.standard_b64encode": encoder(standard),
    "base64.urlsafe_b64decode": decoder((coded) =>
      call("translate", coded, text("-_"), text("+/")),
    ),
    "base64.urlsafe_b64encode": encoder((data) =>
      call("translate", call("base64", data), text("+/\r\n"), text("-_")),
    ),
    "binascii.hexlify": encoder((data) => call("lower", call("hex", data))),
  },
};
