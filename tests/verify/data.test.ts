import { expect, test } from "@jest/globals";
import { parseSchema } from "../../engine/ddl.js";
import { dataRows, readData } from "../../verify/data/data.js";
import type { Subject } from "../../verify/subject.js";
import { Folder } from "../support/folder.js";
import { PARQUET } from "../support/parquet.js";

async function rowsOf(files: Record<string, string | Buffer>, ddl: string, path?: string) {
  const { fields } = parseSchema(ddl);
  const data = await readData(new Folder(files).at(path ?? Object.keys(files)[0]), "UTC");
  const parameters = new Map(fields.map(({ name }) => [name, null]));
  const subject = { creator: { parameters }, columnNames: [] } as unknown as Subject;
  return dataRows(
    data,
    subject,
    fields.map(({ type }) => type),
  );
}

const COLUMNS = "name string, unit_price double, day date";
const day = (text: string) => Date.parse(text) / 86_400_000;
const ROWS = [
  ["Zoë", 1234.5, day("2024-01-31")],
  ["Ada", null, day("2024-02-01")],
];
const CLEAN = "name,unit_price,day\nZoë,1234.5,2024-01-31\nAda,,2024-02-01\n";
const OBJECTS = [
  { name: "Zoë", unit_price: 1234.5, day: "31 Jan 2024" },
  { name: "Ada", day: "February 1, 2024" },
];

test.each<[string, string | Buffer]>([
  ["clean.csv", CLEAN],
  ["utf16.txt", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
  ["german.csv", "sep=;\r\nDay;Name;Unit Price\r\n31.01.2024;Zoë;1.234,5\r\n01.02.2024;Ada;\r\n"],
  ["american.csv", 'name,unit_price,day\nZoë,"1,234.50",1/31/2024\nAda,N/A,2/1/2024'],
  ["title.csv", `Prices, "final\n,,\n\n${CLEAN.replace("Ada", ",,\n\nAda")},,\n`],
  ["padded.csv", CLEAN.replaceAll(",", " | ")],
  ["joined.csv", CLEAN.replace("Ada", "name,unit_price,day\nAda")],
  ["list.json", JSON.stringify(OBJECTS, null, 2)],
  ["lines.jsonl", `\ufeff${OBJECTS.map((each) => JSON.stringify(each)).join("\r\n\r\n")}`],
])("%s gives the same rows", async (name, content) => {
  expect(await rowsOf({ [name]: content }, COLUMNS)).toEqual(ROWS);
});

test("times and whole numbers are read as spreadsheets write them", async () => {
  const text = "at;n\n1/31/2024 12:05 AM;1.200\n2024-01-31T14:05:00+01:00;7\n";
  expect(await rowsOf({ "a.csv": text }, "at timestamp, n int")).toEqual([
    [BigInt(Date.parse("2024-01-31T00:05Z")) * 1000n, 1200],
    [BigInt(Date.parse("2024-01-31T13:05Z")) * 1000n, 7],
  ]);
});

test("a partitioned Parquet folder gives the rows of its parts", async () => {
  const files = { "t/k=1/a.parquet": PARQUET, "t/k=2/a.parquet": PARQUET, "t/_SUCCESS": "" };
  expect(await rowsOf(files, "id bigint", "t")).toEqual([[7n], [7n]]);
});

test.each<[string | Buffer, string]>([
  [
    CLEAN.replace("2024-01-31", "01/02/2024"),
    'line 2: "01/02/2024" in the column day can be read in two ways',
  ],
  [
    CLEAN.replace("1234.5", '"1,234"'),
    'line 2: "1,234" in the column unit_price can be read in two ways',
  ],
  [CLEAN.replace("2024-02-01", "45323"), 'line 3: "45323" in the column day is no date'],
  [CLEAN.replace("2024-02-01", "1/2/24"), "write dates as 2024-01-31"],
  [`Title\n${CLEAN}1,2,3,4\n`, "line 5: 4 cells, where the header has 3"],
  [Buffer.from(CLEAN, "latin1"), "line 2: It is not valid UTF-8"],
])("what is ambiguous or wrong is named (%#)", async (content, message) => {
  await expect(rowsOf({ "a.csv": content }, COLUMNS)).rejects.toThrow(message);
});
