import { SQL_TOKEN } from "../../job/sql/tokens.js";

/** A long line reads better than a break within so little. */
const NEVER_BROKEN = 50;

interface Gap {
  readonly offset: number;
  /** The lower, the better a place to break. */
  readonly rank: number;
  readonly startsBranch: boolean;
}

function gapsIn(sql: string): Gap[] {
  const gaps: Gap[] = [];
  let depth = 0;
  for (const { 0: token, index: offset } of sql.matchAll(SQL_TOKEN)) {
    if (sql[offset - 1] === " " && !/(WHEN|ELSE) $/.test(sql.slice(0, offset))) {
      const isNatural = sql[offset - 2] === "," || /^(THEN|AND|OR)$/.test(token);
      const rank = depth + (isNatural ? 0 : 2);
      gaps.push({ offset, rank, startsBranch: token === "WHEN" || token === "ELSE" });
    }
    depth += Number(token === "(") - Number(token === ")");
  }
  return gaps;
}

/**
 * Lines of about `width` that join to the same text, with each branch of a CASE on its own.
 * `used` is how much of the first line is taken.
 */
export function wrapSql(sql: string, width: number, used = 0): string[] {
  if (sql.length <= Math.max(width - used, NEVER_BROKEN)) return [sql];
  const gaps = gapsIn(sql);
  const lines: string[] = [];
  for (let start = 0, room = width - used; start < sql.length; room = width) {
    const ahead = gaps.filter(({ offset }) => offset > start);
    const branchEnd = ahead.find((gap) => gap.startsBranch)?.offset ?? sql.length;
    const fitting = ahead.filter(({ offset }) => offset - start <= room);
    const late = fitting.filter(({ offset }) => offset - start > room / 4);
    const best = late.findLast(({ rank }) => late.every((other) => rank <= other.rank));
    const end = branchEnd - start <= room ? branchEnd : ((best ?? ahead[0])?.offset ?? sql.length);
    lines.push(sql.slice(start, end));
    start = end;
  }
  return lines;
}
