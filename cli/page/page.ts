/** The page of `verify --report`. It has no script, and loads nothing. */

import { type Language, languageOf } from "../../text/file-kinds.js";
import { asSentence, counted } from "../../analysis/messages.js";
import type { Difference } from "../../verify/judge.js";
import type { Changes, Comparison, Line } from "./changes.js";
import { asRatio, chartOf } from "./chart.js";
import type { Facts, Place, Rewritten, Staying } from "./facts.js";
import { highlightLines } from "./highlight.js";
import { type Content, Html, html, prose } from "./html.js";
import { STYLE } from "./style.js";

const VERDICTS = { different: "Differs", "not-run": "Not run", same: "Same" } as const;
/** With more fixes than this, only those that differ start unfolded. */
const MOST_UNFOLDED = 12;

interface Entry extends Rewritten {
  readonly id: string;
}

function placeOf({ path, cell, line }: Place): Html {
  const text = cell === null ? `${path}:${line}` : `${path}, cell ${cell}, line ${line}`;
  return html`<span class="place">${text}</span>`;
}

function passage(lines: readonly Line[], language: Language): Html {
  const coloured = highlightLines(
    lines.map(({ text }) => text),
    language,
  );
  const rows = lines.map(({ change: own, text }, i) => {
    // That a blank line is on both sides is chance, so it looks like the code below it.
    const change =
      text === "" ? (lines.slice(i).find((line) => line.text !== "")?.change ?? own) : own;
    // A long line wraps under its own start.
    const style = `--indent:${/^ */.exec(text.replaceAll("\t", "    "))?.[0].length ?? 0}ch`;
    return html`<span class="line ${change}" style="${style}">${coloured[i] ?? ""}${"\n"}</span>`;
  });
  return html`<pre><code>${rows}</code></pre>`;
}

function sideBySide({ before, after }: Comparison, language: Language): Html {
  const side = (title: string, passages: Comparison["before"], none: string): Html =>
    html`<figure class="${title.toLowerCase()}">
      <figcaption>${title}</figcaption>
      ${passages.map((lines) => passage(lines, language))}
      ${passages.length === 0 && html`<p class="none">${none}</p>`}
    </figure>`;
  return html`<div class="sides">
    ${side("Before", before, "Nothing")}${side("After", after, "Removed")}
  </div>`;
}

function codeOf({ main, others, language }: Changes): Content {
  const folded = others.map((other) => {
    const what = other.path === main.path ? "Imports, helpers and uses in" : "It also edits";
    return html`<details class="more">
      <summary>${what} <span class="place">${other.path}</span></summary>
      ${sideBySide(other, language)}
    </details>`;
  });
  return [sideBySide(main, language), folded];
}

function differenceOf({ row, original, fixed }: Difference): Html {
  const entry = (label: string, values: readonly string[]): Html =>
    html`<dt>${label}</dt>
      <dd>${values.map((value) => html`<code>${value}</code>`)}</dd>`;
  return html`<dl class="note different">
    ${entry("On the input", row)}${entry("the UDF gives", [original])}
    ${entry("the fix gives", [fixed])}
  </dl>`;
}

function note(kind: string, label: string, text: string): Html {
  return html`<p class="note ${kind}"><b>${label}</b> ${prose(text)}</p>`;
}

function cardOf(udf: Entry, isUnfolded: boolean): Html {
  const { id, name, verdict, rows, dataRows, speedUp, difference, reason, assumption, changes } =
    udf;
  const figures = [
    ...(rows > 0 ? [counted(rows, "row")] : []),
    ...(dataRows > 0 ? [`${dataRows.toLocaleString("en")} from the data`] : []),
    ...(speedUp === null ? [] : [`${asRatio(speedUp)} as fast`]),
  ];
  return html`<details class="card" id="${id}" ${isUnfolded && "open"}>
    <summary>
      <span class="badge ${verdict}">${VERDICTS[verdict]}</span>
      <h3>${name}</h3>
      ${placeOf(udf)} ${assumption !== null && html`<span class="badge unsafe">Unsafe fix</span>`}
      <span class="figures">${figures.join(" · ")}</span>
    </summary>
    ${difference && differenceOf(difference)}
    ${reason !== null && note("not-run", "Not run:", asSentence(reason))}
    ${assumption !== null && note("unsafe", "Unsafe.", assumption)}
    ${typeof changes === "string" ? note("not-run", "No edit.", changes) : codeOf(changes)}
  </details>`;
}

function stayingOf(udf: Staying): Html {
  const { name, reason, cause } = udf;
  const isElsewhere = cause && placeOf(cause).markup !== placeOf(udf).markup;
  return html`<li>
    <div>
      <h3>${name}</h3>
      ${placeOf(udf)}
    </div>
    <div>
      <p>${prose(reason)} ${isElsewhere && placeOf(cause)}</p>
      ${cause && passage([{ change: "kept", text: cause.text }], cause.language)}
    </div>
  </li>`;
}

function headline(udfs: readonly Rewritten[]): { text: string; mood: string } {
  const count = (verdict: string): number => udfs.filter((udf) => udf.verdict === verdict).length;
  const [all, same, different] = [udfs.length, count("same"), count("different")];
  const ofAll = (some: number): string => {
    if (all === 1) return "The fix";
    return some === all ? `All ${all} fixes` : `${some} of ${all} fixes`;
  };
  if (all === 0) return { text: "No UDF has a fix to verify", mood: "" };
  if (different > 0) {
    const verb = different === 1 ? "differs from its UDF" : "differ from their UDFs";
    return { text: `${ofAll(different)} ${verb}`, mood: "different" };
  }
  if (same === 0) return { text: "No fix could be run", mood: "not-run" };
  const text = `${ofAll(same)} matched ${same === 1 ? "its UDF" : "their UDFs"} on every row tried`;
  return { text, mood: same === all ? "same" : "not-run" };
}

function medianOf(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

function tilesOf({ rewritten, staying }: Facts): Html {
  const tile = (value: string | number, label: string, mood = ""): Html =>
    html`<div class="${mood}">
      <dt>${label}</dt>
      <dd>${value.toLocaleString("en")}</dd>
    </div>`;
  const verdictTile = (verdict: Rewritten["verdict"], label: string): Content => {
    const count = rewritten.filter((udf) => udf.verdict === verdict).length;
    return (count > 0 || verdict !== "not-run") && tile(count, label, count > 0 ? verdict : "");
  };
  const rows = rewritten.reduce((sum, udf) => sum + udf.rows, 0);
  const speedUps = rewritten.flatMap(({ speedUp }) => speedUp ?? []);
  const tiles = [
    verdictTile("same", "same"),
    verdictTile("different", "different"),
    verdictTile("not-run", "not run"),
    tile(rows, "rows compared"),
    speedUps.length > 0 && tile(asRatio(medianOf(speedUps)), "median speed-up"),
    tile(staying.length, staying.length === 1 ? "UDF stays" : "UDFs stay"),
  ];
  return html`<dl class="tiles">${tiles}</dl>`;
}

function section(id: string, title: string, lead: Content, body: Content): Html {
  return html`<section id="${id}">
    <h2>${title}</h2>
    <p class="lead">${lead}</p>
    ${body}
  </section>`;
}

function speedUpsOf(entries: readonly Entry[]): Content {
  const bars = entries.flatMap(({ id, name, speedUp }) =>
    speedUp ? { label: html`<a href="#${id}">${name}</a>`, ratio: speedUp } : [],
  );
  const untimed = entries.length - bars.length;
  const lead = [
    "The UDF's best time of three over its replacement's, on a logarithmic scale. ",
    entries.some(({ path, speedUp }) => speedUp && languageOf(path) === "typescript") &&
      "TypeScript is timed on unudf's engine. ",
    untimed > 0 &&
      `${untimed} of the ${entries.length} fixes ${untimed === 1 ? "was" : "were"} not timed.`,
  ];
  return bars.length > 0 && section("speed-ups", "Speed-ups", lead, chartOf(bars));
}

function fixesOf(entries: readonly Entry[]): Content {
  const order = Object.keys(VERDICTS);
  const cards = entries
    .toSorted((a, b) => order.indexOf(a.verdict) - order.indexOf(b.verdict))
    .map((udf) => cardOf(udf, entries.length <= MOST_UNFOLDED || udf.verdict === "different"));
  const lead =
    "Each UDF and its replacement ran on the same rows: edge values, the code's own constants and " +
    "random values. That is evidence, not a proof.";
  return cards.length > 0 && section("fixes", "Before and after", lead, cards);
}

function listSection(id: string, title: string, lead: string, items: readonly Html[]): Content {
  const list = html`<ul class="list">
    ${items}
  </ul>`;
  return items.length > 0 && section(id, title, lead, list);
}

export function formatPage(facts: Facts): string {
  const { text, mood } = headline(facts.rewritten);
  const entries = facts.rewritten.map((udf, index) => ({ ...udf, id: `fix-${index + 1}` }));
  const warnings = facts.warnings.map((warning) => html`<li><p>${prose(warning)}</p></li>`);
  const sections = [
    listSection("warnings", "Warnings", "The page may be incomplete because of these.", warnings),
    speedUpsOf(entries),
    fixesOf(entries),
    listSection(
      "staying",
      "UDFs that stay",
      "These are left as they are.",
      facts.staying.map(stayingOf),
    ),
  ];
  const method = facts.method.map(([label, value]) => html`<li>${label} <b>${value}</b></li>`);
  const policy = "default-src 'none'; style-src 'unsafe-inline'";
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>unudf verify: ${text}</title>
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <header>
          <p class="brand">unudf verify</p>
          <h1 class="${mood}">${text}</h1>
          <ul class="method">
            ${method}
          </ul>
          ${tilesOf(facts)}
        </header>
        <main>${sections}</main>
      </body>
    </html>`;
  return `${page.markup}\n`;
}
