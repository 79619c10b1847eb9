/** The parts of a long file. In each copy of a part, `$N` becomes the copy's number. */
export interface Job {
  readonly name: string;
  readonly languageId: string;
  readonly head: string;
  /** Eight UDFs, one of which stays, and a function that calls them. */
  readonly udfs: string;
  /** DataFrame code with no UDF. */
  readonly plain: string;
  /** For each kind of edit, the text after which a letter is typed. */
  readonly spots: Readonly<Record<string, string>>;
}

const COPIES_OF_UDFS = 5;
const LINES = 2000;

export function textOf({ head, udfs, plain }: Job): string {
  let text = head;
  for (let copy = 0; text.split("\n").length < LINES; copy++) {
    text += (copy < COPIES_OF_UDFS ? udfs + plain : plain).replaceAll("$N", String(copy));
  }
  return text;
}
