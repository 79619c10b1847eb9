/** The speed-ups, as bars that start at 1× on a logarithmic scale. */

import { type Content, type Html, html } from "./html.js";

export interface Bar {
  readonly label: Content;
  readonly ratio: number;
}

const MOST_TICKS = 6;

export function asRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 0.95 ? 2 : ratio < 99.95 ? 1 : 0)}×`;
}

/** Round ratios that span the given ones, and 1. */
function ticksFor(ratios: readonly number[]): number[] {
  const [low, high] = [Math.min(1, ...ratios), Math.max(2, ...ratios)];
  const spanning = (steps: readonly number[]): number[] => {
    const decades = Array.from({ length: 13 }, (_, power) => power - 6);
    const all = decades.flatMap((power) => steps.map((step) => Number(`${step}e${power}`)));
    const first = all.findLastIndex((tick) => tick <= low);
    return all.slice(Math.max(first, 0), all.findIndex((tick) => tick >= high) + 1 || undefined);
  };
  const fine = spanning([1, 2, 5]);
  return fine.length <= MOST_TICKS ? fine : spanning([1]);
}

export function chartOf(bars: readonly Bar[]): Html {
  const ticks = ticksFor(bars.map(({ ratio }) => ratio));
  const [low, high] = [Math.log(Math.min(...ticks)), Math.log(Math.max(...ticks))];
  const at = (ratio: number): number => (100 * (Math.log(ratio) - low)) / (high - low);
  const left = (ratio: number): string => `left:${at(ratio).toFixed(2)}%`;
  const grid = ticks.map(
    (tick) => html`<i class="${tick === 1 ? "rule base" : "rule"}" style="${left(tick)}"></i>`,
  );
  const rows = bars
    .toSorted((a, b) => b.ratio - a.ratio)
    .map(({ label, ratio }) => {
      const style = `${left(Math.min(ratio, 1))};width:${Math.abs(at(ratio) - at(1)).toFixed(2)}%`;
      const bar = html`<i class="${ratio < 1 ? "bar slower" : "bar"}" style="${style}"></i>`;
      return html`<tr>
        <th scope="row">${label}</th>
        <td class="ratio">${asRatio(ratio)}</td>
        <td class="track" aria-hidden="true">${grid}${bar}</td>
      </tr>`;
    });
  return html`<table class="chart">
    <tbody>
      ${rows}
    </tbody>
    <tfoot aria-hidden="true">
      <tr>
        <td class="label"></td>
        <td class="ratio"></td>
        <td class="track">${ticks.map((tick) => html`<b style="${left(tick)}">${tick}×</b>`)}</td>
      </tr>
    </tfoot>
  </table>`;
}
