import { onInteger, only, onText, onTextAndIndexes, onTwoTexts } from "./text-trials.js";
import { rowsOf, textFunction, trialsOf } from "./text-trials.js";

const LIST = "array<string>";

export const SPLITTING = {
  ...onText(
    LIST,
    `s.split()`,
    `s.split(".")`,
    `s.split("aa")`,
    `s.split(",", 1)`,
    `s.split(",", maxsplit=0)`,
    `s.split(None, 1)`,
    `s.rsplit(",", 1)`,
    `s.rsplit(",", 2)`,
    `s.rsplit("--")`,
    `s.rsplit(None, 1)`,
    `s.splitlines()`,
    `s.splitlines(True)`,
    `list(s.partition("--"))`,
    `list(s.rpartition("--"))`,
  ),
  ...onText(
    "string",
    `s.split("--")[-1]`,
    `s.split(",", 1)[-1]`,
    `s.rsplit(",", 1)[0]`,
    `s.split(",")[1]`,
    `s.split()[0]`,
    `" ".join(s.split())`,
    `"-".join(s)`,
    `"-".join(reversed(s.split(",")))`,
  ),
  ...onTwoTexts(LIST, `s.split(t)`, `s.rsplit(t, 1)`, `list(s.partition(t) + s.rpartition(t))`),
  ...onTextAndIndexes(LIST, `s.split("a", i)`, `s.rsplit("a", i)`),
};

export const SEARCHING = {
  ...onText("int", `s.find(",")`, `s.rfind(",")`, `s.rfind("aa")`, `s.index("a")`, `s.count("aa")`),
  ...onTwoTexts("int", `s.find(t)`, `s.rfind(t)`, `s.rindex(t)`, `s.count(t)`),
  ...onTextAndIndexes(
    "int",
    `s.find("a", i, j)`,
    `s.find("", i, j)`,
    `s.rfind("a", i)`,
    `s.count("", i, j)`,
  ),
  ...onText("boolean", `s.startswith(("a", "😀"))`, `s.endswith(())`, `s.startswith("b", 1)`),
  ...onTwoTexts("boolean", `s.endswith(("a", t))`),
  ...onTextAndIndexes("boolean", `s.endswith("", i, j)`),
  ...onTwoTexts("string", `s.removeprefix(t)`, `s.removesuffix(t)`),
  "captured prefixes and a captured separator": textFunction(
    "string",
    `
    PREFIXES = ("a", "o'")
    DOT = "."
    def f(s):
        return s.split(DOT)[0] if s.startswith(PREFIXES) else s.replace(DOT, "!")`,
  ),
};

export const CHANGING = {
  ...onText(
    "string",
    `s.lstrip()`,
    `s.rstrip()`,
    `s.strip("a,")`,
    `s.lstrip("0") + s.rstrip(" ")`,
    `s.capitalize()`,
    `s.title()`,
    `s.casefold()`,
    `string.capwords(s)`,
    `string.capwords(s, "-")`,
    `s.replace("a", "$0\\\\")`,
    `s.replace("a", "bb", 2)`,
    `s.zfill(4)`,
    `s.ljust(4) + s.rjust(5, "😀")`,
    `s.center(6, "*") + s.center(7)`,
    `s[:2].rjust(3)`,
    `s.translate(str.maketrans("", "", string.punctuation))`,
    `s.translate(str.maketrans("ab", "ba", ","))`,
    `s.translate(str.maketrans("aab", "123", "b"))`,
    `s.translate(str.maketrans({"ß": "ss", "a": "ä", ",": None}))`,
    `s.translate({ord(c): None for c in "a,"})`,
    `s[::2] + s[1:-1:3]`,
    `s[::-2] + s[3:0:-1] + s[-2::-1]`,
    `chr(ord(s[0]) + 1)`,
  ),
  ...onTwoTexts("string", `s.replace(t, "-")`, `s.strip(t)`, `s.lstrip(t) + s.rstrip(t)`),
  ...onTextAndIndexes("string", `s.zfill(i)`, `s.center(i)`, `s[i:j:-1]`, `s[i:j:2]`),
  ...onInteger("string", `chr(n)`, `chr(65 + n % 26)`),
};

export const PREDICATES = onText(
  "boolean",
  ..."alnum alpha ascii decimal digit lower numeric printable space title upper"
    .split(" ")
    .map((name) => `s.is${name}()`),
);

const onBytes = trialsOf(
  "b binary",
  rowsOf(
    ["c3a9", "efbfbd", "eda080", "f09f9880", "f09f98", "c080"].map((h) => Buffer.from(h, "hex")),
  ),
);

export const BYTES = {
  ...onText(
    "string",
    `s.encode("ascii", "ignore").decode()`,
    `s.encode("ascii", errors="replace").decode("ascii")`,
    `s.encode().decode("ascii", errors="ignore")`,
    `s.encode().decode("ascii", "replace")`,
    `s.encode("ascii").decode("utf8")`,
    `s.encode().decode("latin-1")`,
    `s.encode("latin-1", "ignore").decode("utf-8", "ignore")`,
    `s.encode("utf-16le").hex()`,
    `hashlib.md5(bytes(s, "utf-8")).digest().hex()`,
    `hashlib.new("SHA256", b"salt" + s.encode()).hexdigest()`,
  ),
  ...onText(
    "bigint",
    `zlib.crc32(s.encode())`,
    `int(hashlib.sha1(s.encode()).hexdigest()[:8], 16)`,
  ),
  "a digest as a bucket": textFunction(
    "bigint",
    `
    def f(s):
        if s is None:
            return None
        return int(hashlib.sha1(s.encode()).hexdigest()[:15], 16) % 1000`,
  ),
  ...onBytes("string", `b.decode()`, `str(b, "utf-8", "ignore")`, `b.decode("ascii")`),
  "a hash that is updated": textFunction(
    "string",
    `
    def f(s):
        digest = hashlib.sha256()
        digest.update(b"v1")
        if s:
            digest.update(s.encode())
        return digest.hexdigest()`,
  ),
};

function short(returns: string, body: string, sql: string) {
  return { [body]: { ...only(onText(returns, body)), sql } };
}

export const SHORT_FORMS = {
  ...short("string", `s.split(".")[0]`, "substring_index(s, '.', 1)"),
  ...short("string", `s.split("/")[-1]`, "substring_index(s, '/', -1)"),
  ...short("string", `s.rsplit(".", 1)[-1]`, "substring_index(s, '.', -1)"),
  ...short("string", `",".join(s.split(",")[:2])`, "substring_index(s, ',', 2)"),
  ...short("string", `"_".join(s.split(" "))`, "replace(s, ' ', '_')"),
};

export const CHARACTER_BY_CHARACTER = {
  ...onText(
    "string",
    `"".join(c for c in s if c.isalnum() or c in " -_")`,
    `"".join(c for c in s if c not in string.punctuation)`,
    `"".join(filter(str.isdigit, s))`,
    `"".join(c if c.isalpha() else "$" for c in s)`,
    `"".join(c for c in s if "a" <= c < "n" or c.isupper())`,
    `"".join(c for c in s if ord(c) < 128)`,
    `"".join(reversed(s))`,
    `s.upper().lower()`,
  ),
  ...onText("boolean", `any(c.isdigit() for c in s)`, `all(c in "01" for c in s)`),
  ...onText(
    "int",
    `sum(1 for c in s if c.isupper())`,
    `sum(c.isalpha() for c in s)`,
    `len([c for c in s.lower() if c in "aeiou"])`,
    `sum(ord(c) for c in s)`,
  ),
};
