/** A report with one of everything, and with markup wherever a user's text can stand. */

import type { Changes } from "../../cli/page/changes.js";
import type { Facts, Rewritten } from "../../cli/page/facts.js";

export const MARKUP = `</pre></title><img src=x onerror="document.title='hit'"><script>1</script>&amp;`;

function changes(literal: string): Changes {
  const before = [
    { change: "removed", text: `f = F.udf(lambda s: s + """${literal}` },
    { change: "removed", text: '""")' },
  ] as const;
  const after = [{ change: "added", text: `    return F.concat(s, "${literal}")` }] as const;
  const main = { path: MARKUP, before: [before], after: [after] };
  return { language: "python", main, others: [{ ...main, path: `other${MARKUP}`, before: [] }] };
}

function rewritten(name: string, more: Partial<Rewritten>): Rewritten {
  return {
    ...{ name, path: "jobs/orders.py", cell: null, line: 7, status: "safe", verdict: "same" },
    ...{ rows: 225, dataRows: 0, speedUp: null, difference: null, reason: null, assumption: null },
    changes: changes("!"),
    ...more,
  };
}

export const FACTS: Facts = {
  method: [["Data", MARKUP]],
  warnings: [MARKUP],
  rewritten: [
    rewritten("tenfold", { speedUp: 10, dataRows: 1200, rows: 1425, cell: 3 }),
    rewritten(MARKUP, { speedUp: 100, path: MARKUP, changes: changes(MARKUP) }),
    rewritten("slower", {
      speedUp: 0.5,
      status: "unsafe",
      assumption: `It assumes \`${MARKUP}\`.`,
    }),
    rewritten("long_".repeat(30), { speedUp: 2, changes: changes(`\u202e${"x".repeat(400)}`) }),
    rewritten("idle", { verdict: "not-run", rows: 0, reason: MARKUP, changes: MARKUP }),
    rewritten("wrong", {
      verdict: "different",
      difference: { row: [`string ${MARKUP}`, "int 17"], original: MARKUP, fixed: "NULL" },
    }),
  ],
  staying: [
    {
      ...{ name: MARKUP, path: MARKUP, cell: null, line: 1, reason: MARKUP },
      cause: { path: "a.ts", cell: null, line: 2, text: MARKUP, language: "typescript" },
    },
  ],
};
