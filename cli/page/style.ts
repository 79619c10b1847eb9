/** The page's style sheet. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --edge: #d9dee5; --text: #1b222c; --faint: #566170;
  --good: #14703a; --good-back: #e3f6e8; --bad: #b3212c; --bad-back: #fdebec;
  --warn: #805500; --warn-back: #fdf3d7; --accent: #2760c4; --chip: #eceff3;
  --added: #f1faf3; --removed: #fef6f6;
  --keyword: #a32470; --string: #0b5e8a; --number: #964800; --title: #6235b8;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0f1319; --card: #171c24; --edge: #2f3844; --text: #e3e8ef; --faint: #9ba7b6;
    --good: #6bd68f; --good-back: #15301f; --bad: #ff9a9f; --bad-back: #3b1b1f;
    --warn: #f0c45c; --warn-back: #332912; --accent: #7fb0ff; --chip: #252d38;
    --added: #16231e; --removed: #231c22;
    --keyword: #f592c8; --string: #8fd0f5; --number: #f5b273; --title: #c7adff;
  }
}

* { box-sizing: border-box; }
body {
  max-width: 82rem; margin: 0 auto; padding: clamp(1rem, 4vw, 3rem) clamp(0.75rem, 3vw, 2rem) 4rem;
  background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif;
  -webkit-text-size-adjust: 100%; print-color-adjust: exact;
}
h1, h2, h3, p, ul, dl, dd, figure, pre { margin: 0; padding: 0; }
ul { list-style: none; }
a { color: inherit; text-decoration: none; }
a:hover { color: var(--accent); text-decoration: underline; }
code, h3, .place, .brand, .chart th { font-family: var(--mono); }
h1 { margin: 0.3rem 0 0.6rem; font-size: clamp(1.4rem, 4vw, 2rem); line-height: 1.2; }
h2 { margin-top: 2.5rem; font-size: 1.2rem; }
h3 { font-size: 0.95rem; }
p code, dd code { padding: 0.1em 0.35em; border-radius: 4px; background: var(--chip); font-size: 0.88em; }
.brand { color: var(--accent); font-size: 0.9rem; font-weight: 700; }
.lead { margin: 0.1rem 0 0.8rem; color: var(--faint); }
.place { color: var(--faint); font-size: 0.82rem; }
.method { display: flex; flex-wrap: wrap; gap: 0 1.4rem; color: var(--faint); font-size: 0.9rem; }
.method b { color: var(--text); font-weight: 500; }

.same { --mood: var(--good); --mood-back: var(--good-back); }
.different { --mood: var(--bad); --mood-back: var(--bad-back); }
.not-run, .unsafe { --mood: var(--warn); --mood-back: var(--warn-back); }
h1.different { color: var(--mood); }
.tiles > div, .card, .chart, .list { border: 1px solid var(--edge); border-radius: 10px; background: var(--card); }
.tiles { display: flex; flex-wrap: wrap; gap: 0.6rem; margin-top: 1.4rem; }
.tiles > div { display: flex; flex: 1 1 6.5rem; flex-direction: column-reverse; justify-content: flex-end; padding: 0.6rem 0.9rem; }
.tiles dd { color: var(--mood, inherit); font-size: 1.6rem; font-weight: 650; line-height: 1.25; white-space: nowrap; }
.tiles dt { color: var(--faint); font-size: 0.85rem; }

.chart { width: 100%; padding: 0.8rem 1.8rem 0.4rem 1rem; border-spacing: 0; }
.chart th { width: 1%; min-width: min(16ch, 28vw); padding: 0.25rem 0; font-size: 0.85rem; font-weight: 400; text-align: left; }
.chart th a { display: block; width: max-content; max-width: min(36ch, 30vw); }
.ratio { width: 1%; padding: 0 0.8rem; font-weight: 600; font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
.track { position: relative; height: 1.8rem; padding: 0; }
.track > * { position: absolute; }
.rule { top: 0; bottom: 0; border-left: 1px solid var(--chip); }
.rule.base { border-color: var(--faint); }
.bar { top: calc(50% - 0.45rem); height: 0.9rem; min-width: 2px; border-radius: 0 4px 4px 0; background: var(--accent); }
.bar.slower { border-radius: 4px 0 0 4px; background: var(--warn); }
.track b { top: 0.3rem; transform: translateX(-50%); color: var(--faint); font-size: 0.72rem; font-weight: 400; white-space: nowrap; }

.card { margin-bottom: 0.8rem; overflow: hidden; }
.card:target { outline: 2px solid var(--accent); }
summary { cursor: pointer; }
summary:focus-visible { outline-offset: -2px; }
.card > summary { position: relative; display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.2rem 0.7rem; padding: 0.7rem 2.4rem 0.7rem 1rem; }
.card > summary::-webkit-details-marker { display: none; }
.card > summary::after {
  content: ""; position: absolute; top: 1.15rem; right: 1.1rem; width: 0.4rem; height: 0.4rem;
  border: solid var(--faint); border-width: 0 2px 2px 0; transform: rotate(-45deg);
}
.card[open] > summary::after { top: 1.05rem; transform: rotate(45deg); }
.badge { padding: 0.1rem 0.6rem; border-radius: 1rem; background: var(--mood-back); color: var(--mood); font-size: 0.78rem; font-weight: 650; }
.figures { margin-left: auto; color: var(--faint); font-size: 0.88rem; }
.note { margin: 0 1rem 0.7rem; padding: 0.5rem 0.8rem; border-radius: 6px; background: var(--mood-back); font-size: 0.92rem; }
.note b, .note dt { color: var(--mood); font-weight: 650; }
.note code { background: var(--card); white-space: pre-wrap; }
dl.note { display: grid; grid-template-columns: max-content 1fr; align-items: baseline; gap: 0.3rem 0.8rem; }
dl.note dd { display: flex; flex-wrap: wrap; gap: 0.3rem; }

.sides { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); border-top: 1px solid var(--edge); }
.sides > figure { padding-bottom: 0.6rem; }
.after { border-left: 1px solid var(--edge); }
figcaption { padding: 0.45rem 1rem; color: var(--faint); font-size: 0.72rem; font-weight: 650; letter-spacing: 0.06em; text-transform: uppercase; }
.none { padding: 0 1rem; color: var(--faint); font-size: 0.88rem; font-style: italic; }
pre { font-size: 0.8rem; line-height: 1.55; white-space: pre-wrap; tab-size: 4; }
pre + pre { margin-top: 0.5rem; padding-top: 0.5rem; border-top: 1px dashed var(--edge); }
.line {
  --hang: min(var(--indent) + 4ch, 16ch);
  display: block; position: relative; padding: 0 0.8rem 0 calc(2rem + var(--hang)); text-indent: calc(-1 * var(--hang));
}
.line::before { position: absolute; left: 0.9rem; text-indent: 0; }
.added { background: var(--added); }
.added::before { content: "+"; color: var(--good); }
.removed { background: var(--removed); }
.removed::before { content: "−"; color: var(--bad); }
.more { border-top: 1px solid var(--edge); }
.more > summary { padding: 0.45rem 1rem; color: var(--faint); font-size: 0.85rem; }

.list > li { display: flex; flex-wrap: wrap; gap: 0.3rem 1.5rem; padding: 0.8rem 1rem; }
.list > li + li { border-top: 1px solid var(--edge); }
.list > li > div { flex: 1 1 12rem; min-width: 0; }
.list > li > div + div { flex: 4 1 24rem; }
.list pre { margin-top: 0.35rem; padding: 0.3rem 0; border-radius: 6px; background: var(--page); }
.list .line { padding-left: calc(0.7rem + var(--hang)); }

.hljs-keyword, .hljs-meta { color: var(--keyword); }
.hljs-string, .hljs-regexp { color: var(--string); }
.hljs-number, .hljs-literal { color: var(--number); }
.hljs-title, .hljs-built_in, .hljs-type { color: var(--title); }
.hljs-comment { color: var(--faint); font-style: italic; }
.hljs-subst { color: var(--text); }

@media (max-width: 52rem) {
  .sides { grid-template-columns: minmax(0, 1fr); }
  .after { border-top: 1px solid var(--edge); border-left: 0; }
  .figures { flex-basis: 100%; margin-left: 0; }
}
@media (max-width: 30rem) {
  pre { font-size: 0.72rem; }
  .chart { padding: 0.6rem 1.2rem 0.3rem 0.7rem; }
  .chart th { font-size: 0.75rem; }
  .ratio { padding: 0 0.5rem; font-size: 0.85rem; }
  .track b { font-size: 0.62rem; }
}
@media print {
  .card, .chart, .list > li { break-inside: avoid; }
  h2, .lead { break-after: avoid; }
}
`;
