import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { withLineEndsOf } from "../../text/lines.js";
import { Projects } from "../../analysis/files/projects.js";
import { SourceFile } from "../../analysis/files/source-file.js";
import { WordFilter, wordHashesOf } from "../../analysis/files/word-filter.js";
import { Disk, Workspace } from "../../analysis/files/workspace.js";
import { Folder } from "../support/folder.js";
import { notebook } from "../support/jobs.js";

const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 60 });

test("a word filter misses no word", () => {
  fc.assert(
    fc.property(text("a", "B", "_", "1", "é", " ", ".", "\n"), (code) => {
      const filter = new WordFilter(code);
      return (code.match(/\w+/g) ?? []).every((word) => filter.mayHaveAll(wordHashesOf(word)));
    }),
  );
});

test("the search for a word sees notebooks' code and unsaved text", () => {
  const folder = new Folder({
    "a.py": "from my_lib import clean",
    "b.py": "cleaner = 1",
    "c.ipynb": notebook(["x = 1\nclean(x)"]),
    "d.py": "",
  });
  const saved = new Workspace(new Disk(new Projects()));
  const edited = saved.with([SourceFile.fromText(folder.at("d.py"), "clean")]);
  const search = (workspace: Workspace, words: string) =>
    workspace.filesThatMayMention(folder.at("a.py"), words).map((path) => path.split("/").at(-1));
  expect(search(saved, "clean")).toEqual(["a.py", "c.ipynb"]);
  expect(search(saved, "MY_LIB clean")).toEqual(["a.py"]);
  expect(search(edited, "clean")).toEqual(["a.py", "c.ipynb", "d.py"]);
});

test("restoring line ends changes nothing else, and nothing at all without an edit", () => {
  const lineFeeds = (code: string) => code.replace(/\r\n?/g, "\n");
  const [savedTexts, editedTexts] = [text("a", "b", "\n", "\r\n"), text("a", "b", "\n")];
  fc.assert(
    fc.property(savedTexts, editedTexts, (saved, edited) => {
      expect(lineFeeds(withLineEndsOf(saved, edited))).toBe(edited);
      expect(withLineEndsOf(saved, lineFeeds(saved))).toBe(saved);
    }),
  );
});
