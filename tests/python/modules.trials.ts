import { only, onText, rowsOf, trialsOf } from "./text-trials.js";

const onPath = trialsOf(
  "p string",
  rowsOf([
    "/",
    "//",
    "//a",
    "///a",
    "/a/b.tar.gz",
    "a//b/",
    "./.rc",
    "a/..",
    "a/./.",
    "x.d/y",
    "a..b\n",
  ]),
);

export const PATHS = onPath(
  "string",
  `"|".join(os.path.split(p) + os.path.splitext(p))`,
  `os.path.join("out", p, os.path.basename(p))`,
  `Path(p).name + "|" + Path(p).parent.name`,
  `Path(p).stem + "|" + Path(p).suffix`,
  `str(PurePosixPath(p).parent)`,
);

const onCoded = trialsOf(
  "s string",
  rowsOf([
    "YQ==",
    "YQ=",
    "YWI=",
    "YWJj",
    "Y W\nJj",
    "=Y=Q=Jj",
    "YQ==YQ==",
    "Y",
    "_-8=",
    "w6k=",
    "x".repeat(80),
  ]),
);

export const BASE64 = {
  ...onCoded(
    "string",
    `base64.b64encode(s.encode()).decode()`,
    `base64.urlsafe_b64encode(s.encode()).decode("ascii")`,
    `base64.b64decode(s).decode("utf-8")`,
    `base64.urlsafe_b64decode(s.encode()).hex()`,
    `binascii.hexlify(s.encode()).decode()`,
  ),
};

const URLS = [
  ["HTTPS://Me:pw@Shop.Example:8080/a;x/b;y=1?q=a+b&q=%C3%A9&e=&%71=2#top?", "//host", "a/b;c"],
  [
    " \thttp://a.example/\np",
    "mailto:me@a.example",
    "s3://bucket/k;1",
    "a.example:80/p",
    "http://a:x",
  ],
  [
    "http://[::1]:80/",
    "http://[fe80::A%En0]",
    "http://[::1",
    "http://a]",
    "http://a℀b/",
    "//:99999",
  ],
  ["%", "%4", "%41%zz", "%e9%ff", "%ED%A0%80", "%F0%9F%98", "~*/+ %25", "q==&=1&q"],
].flat();
const onUrl = trialsOf("url string", rowsOf(URLS));

export const WEB = {
  ...onUrl(
    "array<string>",
    `list(urllib.parse.urlparse(url)) if url is not None else None`,
    `list(urllib.parse.urlsplit(url or ""))`,
    `urllib.parse.parse_qs(url).get("q")`,
  ),
  ...onUrl(
    "string",
    `urllib.parse.urlparse(url).hostname`,
    `urllib.parse.urlparse(url).netloc.replace("www.", "")`,
    `urllib.parse.parse_qs(urllib.parse.urlparse(url).query).get("q", [None])[0] if url else None`,
    `"//" + urllib.parse.urlparse(url).netloc`,
    `urllib.parse.quote(url)`,
    `urllib.parse.quote_plus(url, safe="%:+")`,
    `urllib.parse.unquote(url)`,
    `urllib.parse.unquote_plus(url)`,
  ),
  "a URL that may be None": {
    ...only(onUrl("string", `urllib.parse.urlparse(url).netloc.lower()`)),
    expects: "unsafe" as const,
    reason: "empty bytes",
  },
  ...onUrl("int", `urllib.parse.urlsplit(url).port`),
  ...onText("string", `html.escape(s)`, `html.escape(s, quote=False)`),
};
