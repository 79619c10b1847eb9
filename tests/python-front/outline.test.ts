import { expect, test } from "@jest/globals";
import { attributePattern, Outline } from "../../languages/python/names/outline.js";

test.each([
  ["from a.b import c, d", "a.b", ["c", "d"]],
  ["from ..a \\\n  import c, \\\r\n d", "..a", ["c", "d"]],
  ["from.import(c,  # (or e)\n  d)", ".", ["c", "d"]],
  ["x = 1; from a import c; import d", "a", ["c"]],
])("finds the import in %j", (text, source, names) => {
  const [found] = new Outline(text).imports;
  expect(found).toMatchObject({ source, isStar: false });
  expect(found?.names.match(/\w+/g)).toEqual(expect.arrayContaining(names));
});

test("finds a star import after another on its line", () => {
  const { imports } = new Outline("from a import b; from c import *");
  expect(imports.map(({ isStar }) => isStar)).toEqual([false, true]);
});

test.each([
  ["import pkg.utils as u\nu.clean", true],
  ["from pkg import (\n  utils as u)\nu.clean", true],
  ["import pkg\npkg.utils.clean", true],
  ["import pkg\n(pkg.utils\n  # why\n  .clean)", true],
  ["import pkg\nu = pkg.utils\nu.clean", true],
  ["import pkg\na, u = b, pkg.utils\nu.clean", true],
  ["from pkg.utils import other\nother.clean", false],
  ["# utils\nframe.clean", false],
])("tells whether %j may read utils.clean", (text, mayRead) => {
  expect(new Outline(text).mayReadFrom("utils", "clean")).toBe(mayRead);
});

test("takes the path of an import for no attribute", () => {
  expect(attributePattern("settings").test("from app.settings.dev import x")).toBe(false);
  expect(attributePattern("settings").test("import x\napp.settings")).toBe(true);
});
