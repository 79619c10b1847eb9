/** Just enough of Spark SQL to see where a call stands. */

/** Stands for a part of a query that Python fills in at run time. */
export const HOLE = "\u{FFFC}";

export const SQL_TOKEN =
  /--[^\n]*|\/\*[^]*?\*\/|'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|`(?:``|[^`])*`|\d+\.\d*\w*|[\w\u{FFFC}]+|->|\S/gu;

/** A word, literal or symbol, or a pair of parentheses with what lies inside. */
export type Piece = string | readonly Piece[];

export function piecesOf(sql: string): Piece[] {
  const open: Piece[][] = [[]];
  for (const [token] of sql.matchAll(SQL_TOKEN)) {
    const current = open.at(-1) as Piece[];
    if (token.startsWith("--") || token.startsWith("/*")) continue;
    if (token === "(") {
      const group: Piece[] = [];
      current.push(group);
      open.push(group);
    } else if (token === ")" && open.length > 1) {
      open.pop();
    } else {
      current.push(token);
    }
  }
  return open[0] ?? [];
}

/** A word in lower case and without backticks. Empty for a group. */
export function wordOf(piece: Piece | undefined): string {
  if (typeof piece !== "string") return "";
  return (piece.startsWith("`") ? piece.slice(1, -1).replaceAll("``", "`") : piece).toLowerCase();
}

export function isIdentifier(piece: Piece | undefined): piece is string {
  return typeof piece === "string" && /^([A-Za-z_]\w*|`.*`)$/.test(piece);
}

export function splitAtCommas(pieces: readonly Piece[]): Piece[][] {
  const items: Piece[][] = [[]];
  for (const piece of pieces) {
    if (piece === ",") items.push([]);
    else items.at(-1)?.push(piece);
  }
  return pieces.length > 0 ? items : [];
}

export function textOfPieces(pieces: readonly Piece[], separator = " "): string {
  return pieces
    .map((piece) => (typeof piece === "string" ? piece : `(${textOfPieces(piece)})`))
    .join(separator);
}
