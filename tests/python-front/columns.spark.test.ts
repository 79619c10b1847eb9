/** What the analysis claims of columns' types and generated names, against real Spark. */
import { expect, test } from "@jest/globals";
import { fileURLToPath } from "node:url";
import { FIXED_RESULTS } from "../../job/result-types.js";
import { destinationsAt } from "../../languages/python/job/calls.js";
import { askSpark, SPARK_VERSIONS } from "../support/spark.js";
import { IMPORTS, showTypes, siteOf } from "./project.js";

const SETUP = `
import datetime
from pyspark.ml import feature as M
@F.udf("int")
def fn(*xs): pass
df = spark.createDataFrame([], """i int, l long, f float, d double, s string, y binary, day date,
    at timestamp, xs array<int>, m map<string,date>, p struct<q:long,r:array<string>>""")
other = spark.createDataFrame([(1, "a", [1.5], None), (2, None, [], True)], ["l", "o", "os", "b"])
w = Window.orderBy("i")
c = F.col
`;

/** Arguments for the functions that don't take one string column. */
const ARGUMENTS: Record<string, string> = {
  "": "input_file_name spark_partition_id monotonically_increasing_id rand randn current_date current_timestamp",
  ").over(w": "row_number rank dense_rank percent_rank cume_dist",
  "2).over(w": "ntile",
  "'s', 's'": "concat_ws instr locate levenshtein format_string get_json_object split",
  "'s', 'a', 'b'": "regexp_replace translate",
  "'s', 'a', 0": "regexp_extract substring_index",
  "'s', F.lit('(a)')": "regexp_substr regexp_count regexp_extract_all",
  "'s', 's', 'i'": "split_part",
  "'s', 256": "repeat sha2",
  "'s', 2, 8": "conv",
  "'y', 'UTF-8'": "decode",
  "'s', 'UTF-8'": "encode",
  "'at', 'yyyy'": "date_format trunc",
  "'at', 'UTC'": "from_utc_timestamp to_utc_timestamp",
  "'day', 'Mon'": "next_day",
  "'year', 'at'": "date_trunc",
  "'day', 'day'": "datediff date_diff months_between",
  "'at', 1": "date_add date_sub add_months",
  "'i', 'i', 'i'": "make_date",
  "'i', 2": "format_number",
  "'i', 'f'": "pow power atan2 hypot corr",
  "'i'": "timestamp_seconds",
  "c('i') > 0": "count_if",
  "'p'": "to_json",
  "'xs'": "size array_size",
  "'p.r', ','": "array_join",
  "'xs', 1": "array_position array_contains",
  "'xs', 'xs'": "arrays_overlap",
  "'xs', lambda x: x > 0": "exists forall",
};

const FIXED = FIXED_RESULTS.flatMap(([, names]) => names.split(/\s+/)).map((name) => {
  const given = Object.entries(ARGUMENTS).find(([, names]) => names.split(" ").includes(name));
  return `F.${name}(${given?.[0] ?? "'s'"})`;
});

const COLUMNS = `
  F.lit(1); F.lit(3000000000); F.lit(1.0); F.lit(None); F.lit(b'a'); F.lit(datetime.date(2020, 1, 1))
  df.i + 1; df.i * df.l; df.i / 2; df.f + df.i; df.f / df.f; df.f % df.f; 2 ** df.i; -df.l; ~(df.i > 1)
  df.xs[0]; df.m['k']; df.m.k; df.p.q; c('p.r').getItem(0); df['p']['r']; df.s.substr(1, 2)
  F.when(df.i > 0, 1).when(df.i < 0, df.l); F.when(df.i > 0, None).otherwise('a'); F.coalesce('i', 'd')
  F.greatest('i', 'f'); F.array('i', 'l'); F.struct('i', df.s.alias('t'), 'p.q'); F.concat('s', 'i')
  F.concat('xs', 'xs'); F.substring('y', 1, 2); F.substring('i', 1, 2); F.lpad('y', 2, 'a'); F.rpad('i', 2, 'a')
  F.floor('d'); F.ceil('i'); F.round('f', 1); F.bround('l'); F.abs('i'); F.sum('i'); F.sum('f'); F.avg('l')
  F.max('day'); F.first('p'); F.lag('s').over(w); F.min_by('s', 'i'); F.collect_set('s'); F.slice('xs', 1, 1)
  F.array_sort('xs'); F.array_max('xs'); F.element_at('m', 'k'); F.get('xs', 0); F.map_keys('m')
  F.map_values('m'); F.flatten(F.array('xs')); F.reverse('s'); F.from_json('s', 'a int'); fn('s')
  F.expr('cast(s as date)'); F.expr('i * 2L'); F.expr('upper(s)'); F.expr('i / 2D'); df.s.cast(T.ByteType())`;

/** Frames, each with the column to look up. */
const FRAMES = [
  ["other", "l"],
  ["other", "os"],
  ["other", "b"],
  ["spark.range(1)", "id"],
  ["spark.createDataFrame([Row(k=1.5)])", "k"],
  ["spark.createDataFrame([{'k': 'a'}])", "k"],
  ["df.select(F.posexplode('xs'))", "pos"],
  ["df.select(F.explode('m'))", "value"],
  ["df.select(F.posexplode('p.r').alias('n', 'e'))", "e"],
  ["df.withColumn('e', F.explode('xs'))", "e"],
  ["df.select('p.*')", "q"],
  ["df.select('*', df.s.cast('date').alias('k')).drop('s').fillna(0)", "k"],
  ["df.select(df.i.cast('string'))", "i"],
  ["df.selectExpr('*', 'l + 1 as k')", "k"],
  ["df.withColumns({'k': df.s, 's': df.i})", "k"],
  ["df.groupBy('s').count()", "count"],
  ["df.groupBy('s').agg(F.sum('i').alias('k'))", "k"],
  ["df.join(other, 'l')", "o"],
  ["df.select('i', 's').union(other.select('l', 'o'))", "i"],
  ["df.select('i').intersect(df.select('f'))", "i"],
  ["df.select('i').unionByName(df.select(df.d.alias('i')))", "i"],
  ["other.filter('l > 0').exceptAll(other)", "o"],
  ["other.drop('l').withColumn('k', F.lit(1)).toDF('a', 'b', 'c', 'd')", "b"],
  ["df.withColumnsRenamed({'i': 'k', 'l': 'n'})", "n"],
  ["df.to(T.StructType().add('i', 'double'))", "i"],
  ["df.select('i').describe()", "i"],
  ["df.mapInPandas(lambda parts: parts, 's date')", "s"],
  ["M.NGram(inputCol='w', outputCol='k').transform(df.selectExpr('p.r as w'))", "k"],
  ["M.StringIndexer(inputCol='o', outputCol='k').fit(other).transform(other)", "k"],
  ["df.alias('t').join(other.alias('u'), c('t.l') == c('u.l'))", "u.os"],
];

const NAMED = `
  fn(); fn('I', df.s, c('l')); fn(F.lit('a'), F.lit(-2), F.lit(2.0), F.lit(None), F.lit(True)); fn(fn('i'))
  fn(df.i + 1, df.d / df.l, df.i - 0.5); fn(df.s.cast('long')); fn(F.upper('s'), F.lower('s'), F.length('s'))
  fn(F.abs('i'), F.year('day'), F.month('at')); fn(F.coalesce('i', 'l'), F.concat('s', 'i'), F.array('i', 'l'))
  fn('i').cast('string'); fn('i') * 2; fn('i') >= df.l; ~(fn('i') == 1); fn('i').isNull(); fn('i').isNotNull()
  F.sum(fn('i')); F.avg(fn('i')); F.count(fn('i')); F.min(fn('i')); F.collect_list(fn('i')); F.collect_set(fn('i'))
  F.size(F.array(fn('i'))); F.coalesce(fn('i'), F.lit(0)); F.concat(F.upper(fn('i')), F.lit('a')); F.abs(fn('i'))`;

function split(text: string): string[] {
  return text.trim().split(/\s*[;\n]\s*/);
}

const TYPED = [
  ...[...FIXED, ...split(COLUMNS)].map((column) => ["df", column]),
  ...FRAMES.map(([frame, name]) => [frame, `'${name}'`]),
];

function firstCall(code: string) {
  return siteOf(`${SETUP}${code}`).calls.toSorted((a, b) => a.node.start - b.node.start)[0];
}

test.each(SPARK_VERSIONS)(
  "types and names are those of Spark %s",
  async (version) => {
    const typed = TYPED.map(([frame, column]) => `${frame}.select(${column})`);
    const named = split(NAMED).map((column) => `df.select(${column})`);
    const script = fileURLToPath(new URL("spark_columns.py", import.meta.url));
    const request = { setup: IMPORTS + SETUP, frames: [...typed, ...named] };
    const answers = (await askSpark(version, script, request)) as { name: string; type: string }[];

    const wrongTypes = TYPED.flatMap(([frame, column], index) => {
      const [argument] = firstCall(`${frame}.select(fn(${column}))`)?.arguments ?? [];
      const [claimed, real] = [argument ? showTypes(argument) : "", answers[index]?.type ?? ""];
      return claimed.split(" | ").includes(real)
        ? []
        : [`${typed[index]}: ${claimed}, not ${real}`];
    });
    const wrongNames = named.flatMap((frame, index) => {
      const claimed = destinationsAt(firstCall(frame).node).naming.shown[0]?.oldName;
      const real = answers[typed.length + index]?.name;
      return claimed === real ? [] : [`${frame}: ${claimed}, not ${real}`];
    });
    expect([...wrongTypes, ...wrongNames]).toEqual([]);
  },
  600_000,
);
