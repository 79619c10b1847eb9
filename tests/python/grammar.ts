/** What the generator of Python UDFs may write. `$i` is any int, `$s` any str, and so on: see `SORTS`. */

export const SORTS = {
  i: { returns: "bigint", columns: ["int", "bigint"] },
  f: { returns: "double", columns: ["double", "float"] },
  s: { returns: "string", columns: ["string"] },
  b: { returns: "boolean", columns: ["boolean"] },
  I: { returns: "array<bigint>", columns: ["array<int>", "array<bigint>"] },
  F: { returns: "array<double>", columns: ["array<double>"] },
  S: { returns: "array<string>", columns: ["array<string>"] },
} as const;

export type Sort = keyof typeof SORTS;

export const PREAMBLE = `import base64
import calendar
import hashlib
import itertools
import json
import math
import os.path
import re
import string
from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from urllib.parse import quote, urlparse
LIMIT = 5
RATE = 0.25
SEP = ","
WORDS = ["a", "ab cd", "0"]
STEPS = [1, 7, 100]
NAMES = {"a": "first", "": "none", "007": "agent"}
CODES = {0: "zero", 1: "one", 7: "seven"}
SCORES = {"a": 1, "0": 0, " ": -3}
`;

const list = (text: string): string[] => text.split(/ *[;\n] */).filter(Boolean);

export const CONSTANTS: Record<Sort, string[]> = {
  i: list(`0; 1; 2; 3; 7; 10; (-1); (-2); LIMIT`),
  f: list(`0.0; 1.0; 0.5; 2.5; (-1.5); 100.0; RATE`),
  s: list(`""; "a"; " "; "ab"; "0"; "-"; SEP; "é"; "."`),
  b: list(`True; False`),
  I: list(`[1, 2]; [0]; STEPS`),
  F: list(`[0.5, 1.0]`),
  S: list(`["a", "b"]; [""]; WORDS`),
};

/** `@i` binds a new variable of that sort, which `%i` names and later holes may use. */
export const EXPRESSIONS: Record<Sort, string[]> = {
  i: list(`
    ($i + $i); ($i - $i); ($i * $i); ($i // $i); ($i % $i); (-$i); ($i // 2); ($i % 3); ($i ** 2)
    abs($i); len($s); len($I); len($S); int($f); round($f); int($b); math.floor($f); math.ceil($i / 4)
    $I[$i]; $I[0]; $I[-1]; sum($I); SCORES[$s]; SCORES.get($s, $i); ($i or $i); ($i and $i)
    $I.count($i); $S.index($s); ($i & $i); ($i >> 1); @i sum($i for %i in $I if $b)
    @i next(($i for %i in $I if $b), $i)
    int($s); $s.find($s); $s.rfind("a"); $s.count("a"); $s.index(" "); min($i, $i); max($i, $i, $i); max($I)
    min($I, default=$i); len(set($S)); len($s.split()); ord($s[0]); round($i, -1); len(re.findall(r"\\d", $s))
    (date(2024, 1, 31) + timedelta(days=$i % 400)).weekday()
    calendar.monthrange(2024, $i % 14)[1]; datetime.strptime($s, "%Y-%m-%d").year; Counter($S)[$s]
    int(Decimal($i % 1000) * Decimal("1.25")); int($i / 1000); @s len({$s: $i for %s in $S})
    @i @i sum($i for %i, %i in itertools.combinations($I, 2))`),
  f: list(`
    ($f + $f); ($f - $i); ($f * $f); ($i * $f); ($f / $f); ($i / $i); ($f / $i); ($f // $f); ($f % $f)
    (-$f); abs($f); float($i); $F[$i]; $F[0]; ($f or $f); (sum($F) / len($F)); sum($F, 0.0)
    float($s); round($f, 2); math.sqrt($f); math.fabs($f); max($f, $f); min($f, 1.0); max($F)
    ($i / 3); ($i / 86400); math.copysign(1.0, $i); math.fmod($f, 2.5)`),
  s: list(`
    ($s + $s); $s.upper(); $s.lower(); $s.strip(); $s.strip("a "); $s[$i]; $s[0]; $s[-1]; $s[$i:$i]
    $s[:2]; $s[1:]; $s[-2:]; $s[:-1]; $s[:$i]; $s[::-1]; str($i); str($b); str($s); $S[$i]; $S[0]; $S[-1]
    SEP.join($S); "".join($S); $s.join([$s, $s]); NAMES[$s]; NAMES.get($s); NAMES.get($s, $s)
    CODES.get($i, "?"); ($s or $s); ($s and $s); ($s * 2); @s "-".join($s for %s in $S if $b)
    $s.replace("a", $s); $s.replace(" ", ""); $s.lstrip(); $s.rstrip("."); $s.zfill(4); $s.ljust(3, "*"); $s.title()
    $s.capitalize(); $s.split(",")[0]; $s.split(".")[-1]; $s.partition(" ")[2]; $s.removeprefix("a"); str($f)
    " ".join($s.split()); "{}-{:>4}".format($s, $i); "{:.2f}".format($f); ("%s=%05d" % ($s, $i)); max($s, $s)
    re.sub(r"\\s+", "_", $s); re.sub(r"(\\w)(\\d)", r"\\2\\1", $s); re.search(r"(\\d+)\\.?(\\d)?", $s).group(2)
    os.path.basename($s); os.path.splitext($s)[1]; min($S); max($S, key=len)
    hashlib.md5($s.encode()).hexdigest(); base64.b64encode($s.encode()).decode(); json.dumps({"k": $s, "n": $i})
    urlparse($s).path; quote($s); $s.strip(string.punctuation); Counter($S).most_common(1)[0][0]
    (date(2024, 2, 28) + timedelta(days=$i % 400)).strftime("%d %b %Y"); @s {$s: $s for %s in $S}.get($s)`),
  b: list(`
    ($i < $i); ($i >= $i); ($i == $i); ($i != $i); ($f < $f); ($f >= $f); ($f == $f); ($f != $f); ($f > 1)
    ($i <= 2.5); ($i < $i <= $i); ($s == $s); ($s != $s); ($s < $s); ($s in $s); ($s in $S); ($i in $I)
    ($f in $F); ($s not in WORDS); ($s in NAMES); ($i in (1, 2, None)); ($i in range(3, 8)); (not $b)
    (not $s); (not $I); (not $f); bool($i); ($b and $b); ($b or $b); ($b == $b); ($b is True)
    ($i is None); ($s is None); ($f is not None); ($S is None); ($i % 2 == 0); ($I == $I); ($S == [])
    isinstance($s, str); (($i, $s) < ($i, $s)); @i any($b for %i in $I); @s all($b for %s in $S)
    @s any([$b for %s in $S])
    $s.startswith($s); $s.endswith(("a", "c")); $s.isdigit(); $s.isalpha(); $s.isspace(); $s.islower()
    math.isnan($f); bool(re.match(r"[a-z]+$", $s)); (re.search("A.", $s, re.I) is None); bool(set($S) & set(WORDS))
    ($s.strip() == ""); (not $s.lstrip()); calendar.isleap($i)`),
  I: list(`
    [$i, $i]; ($I + $I); $I[$i:]; $I[:2]; $I[1:-1]; $I[::-1]; list(range($i % 5)); list(reversed($I))
    @i [$i for %i in $I]; @i [$i for %i in $I if $b]; @s [$i for %s in $S]; list(map(len, $S)); ($I or [])
    @i @i [$i for %i, %i in zip($I, $I)]; @i @s [$i for %i, %s in enumerate($S)]; list(filter(None, $I))
    sorted($I); sorted(set($I), reverse=True); list(dict.fromkeys($I)); $I[::2]; list(itertools.accumulate($I))
    @i @i [$i for %i, %i in itertools.pairwise($I)]; @i @s [$i for %i, %s in itertools.product($I, $S)]`),
  F: list(`[$f]; ($F + [$f]); $F[1:]; @f [$f for %f in $F if $b]; @i [$f for %i in $I]`),
  S: list(`
    [$s, $s]; ($S + $S); $S[:$i]; list($s); ($S or ["none"]); @s [$s for %s in $S]
    @s [$s for %s in $S if $b]; @s @i [$s for %s in $S for %i in $I]
    $s.split(); $s.split(","); $s.split(" ", 1); $s.splitlines(); sorted($S, key=len); re.split(r"[,.]", $s)
    re.findall(r"\\w+", $s)`),
};

export const ERRORS = list(
  `TypeError; ValueError; IndexError; KeyError; ArithmeticError; Exception; (AttributeError, LookupError)`,
);
