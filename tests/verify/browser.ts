/** `npm run test:browser`: the report in the Chromium on the PATH, or in $CHROMIUM. */

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { type Browser, chromium, type Page } from "playwright-core";
import { formatPage } from "../../cli/page/page.js";
import { Folder } from "../support/folder.js";
import { FACTS, MARKUP } from "./page-facts.js";

const folder = new Folder({ "report.html": formatPage(FACTS) });
const url = pathToFileURL(folder.at("report.html")).href;
let browser: Browser;

beforeAll(async () => {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((each) => ["chromium", "google-chrome"].map((name) => join(each, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or name it in $CHROMIUM.");
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser.close());

async function open(colorScheme: "light" | "dark", width: number) {
  const page = await browser.newPage({ colorScheme, viewport: { width, height: 800 } });
  const events: string[] = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  await page.goto(url);
  for (const fold of await page.locator(".more > summary").all()) await fold.click();
  return { page, events };
}

async function boxOf(page: Page, selector: string) {
  const box = await page.locator(selector).first().boundingBox();
  if (!box) throw new Error(`${selector} doesn't show`);
  return box;
}

/** The least WCAG ratio between any text and what lies behind it. */
const LEAST_CONTRAST = `(() => {
  const luminance = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((part) => part / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4))
    .reduce((sum, part, i) => sum + part * [0.2126, 0.7152, 0.0722][i], 0.05);
  const behind = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour.startsWith("rgba") ? behind(element.parentElement) : colour;
  };
  return Math.min(...[...document.querySelectorAll("body *")].filter((each) => each.textContent)
    .map((each) => luminance(getComputedStyle(each).color) / luminance(behind(each)))
    .map((ratio) => Math.max(ratio, 1 / ratio)));
})()`;

test("it loads nothing, and users' text shows as it is", async () => {
  const { page, events } = await open("light", 1280);
  expect(events).toEqual([url]);
  expect(await page.title()).toBe("unudf verify: 1 of 6 fixes differs from its UDF");
  expect(await page.locator("img, script").count()).toBe(0);
  expect(await page.locator("#fix-2 h3").innerText()).toBe(MARKUP);
  expect(await page.locator("#fix-2 .before pre").first().textContent()).toBe(
    `f = F.udf(lambda s: s + """${MARKUP}\n""")\n`,
  );
  expect(await page.locator("#fix-6 dd code").allInnerTexts()).toEqual([
    ...[`string ${MARKUP}`, "int 17"],
    ...[MARKUP, "NULL"],
  ]);
});

test("the bars are to scale, and lead to their fixes", async () => {
  const { page } = await open("light", 1280);
  const bar = (name: string) => boxOf(page, `.chart tr:has(a[href="#${name}"]) .bar`);
  const [tenfold, hundredfold, half] = [await bar("fix-1"), await bar("fix-2"), await bar("fix-3")];
  expect(hundredfold.width / tenfold.width).toBeCloseTo(2, 1);
  expect(half.x + half.width).toBeCloseTo(tenfold.x, 0);
  await page.getByRole("link", { name: "slower" }).click();
  expect(await page.locator(":target h3").innerText()).toBe("slower");
});

test.each([
  ["light", 1280],
  ["dark", 1280],
  ["light", 360],
  ["dark", 360],
] as const)("it is readable when %s and %d wide", async (colorScheme, width) => {
  const { page } = await open(colorScheme, width);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
  const cutOff =
    "[...document.querySelectorAll('.card')].some((c) => c.scrollWidth > c.clientWidth)";
  expect(await page.evaluate(cutOff)).toBe(false);
  expect(await page.evaluate(LEAST_CONTRAST)).toBeGreaterThanOrEqual(4.5);

  const background = await page.evaluate<string>("getComputedStyle(document.body).backgroundColor");
  expect(Number(/\d+/.exec(background)) < 128).toBe(colorScheme === "dark");
  const [before, after] = [await boxOf(page, ".before"), await boxOf(page, ".after")];
  expect(before.y === after.y).toBe(width > 1000);
});
