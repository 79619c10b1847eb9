/** The public attributes of Python's own classes, up to 3.14. Any other raises AttributeError. */

const NAMES: Readonly<Record<string, string>> = {
  NoneType: ``,
  bool: `as_integer_ratio bit_count bit_length conjugate denominator from_bytes imag
    is_integer numerator real to_bytes`,
  int: `as_integer_ratio bit_count bit_length conjugate denominator from_bytes imag
    is_integer numerator real to_bytes`,
  float: `as_integer_ratio conjugate from_number fromhex hex imag is_integer real`,
  str: `capitalize casefold center count encode endswith expandtabs find format format_map
    index isalnum isalpha isascii isdecimal isdigit isidentifier islower isnumeric
    isprintable isspace istitle isupper join ljust lower lstrip maketrans partition
    removeprefix removesuffix replace rfind rindex rjust rpartition rsplit rstrip
    split splitlines startswith strip swapcase title translate upper zfill`,
  bytes: `append capitalize center clear copy count decode endswith expandtabs extend find
    fromhex hex index insert isalnum isalpha isascii isdigit islower isspace istitle
    isupper join ljust lower lstrip maketrans partition pop remove removeprefix
    removesuffix replace resize reverse rfind rindex rjust rpartition rsplit rstrip
    split splitlines startswith strip swapcase title translate upper zfill`,
  Decimal: `adjusted as_integer_ratio as_tuple canonical compare compare_signal compare_total
    compare_total_mag conjugate copy_abs copy_negate copy_sign exp fma from_float
    from_number imag is_canonical is_finite is_infinite is_nan is_normal is_qnan
    is_signed is_snan is_subnormal is_zero ln log10 logb logical_and logical_invert
    logical_or logical_xor max max_mag min min_mag next_minus next_plus next_toward
    normalize number_class quantize radix real remainder_near rotate same_quantum
    scaleb shift sqrt to_eng_string to_integral to_integral_exact to_integral_value`,
  date: `ctime day fromisocalendar fromisoformat fromordinal fromtimestamp isocalendar
    isoformat isoweekday max min month replace resolution strftime strptime timetuple
    today toordinal weekday year`,
  datetime: `astimezone combine ctime date day dst fold fromisocalendar fromisoformat
    fromordinal fromtimestamp hour isocalendar isoformat isoweekday max microsecond
    min minute month now replace resolution second strftime strptime time timestamp
    timetuple timetz today toordinal tzinfo tzname utcfromtimestamp utcnow utcoffset
    utctimetuple weekday year`,
  list: `append clear copy count extend index insert pop remove reverse sort`,
  tuple: `count index`,
  set: `add clear copy difference difference_update discard intersection
    intersection_update isdisjoint issubset issuperset pop remove symmetric_difference
    symmetric_difference_update union update`,
  dict: `clear copy fromkeys get items keys pop popitem setdefault update values`,
};

const ATTRIBUTES = new Map(
  Object.entries(NAMES).map(([name, list]) => [name, new Set(list.split(/\s+/))]),
);

/** Whether the class is sure not to have the attribute. */
export function lacksAttribute(className: string, attribute: string): boolean {
  return !attribute.startsWith("_") && ATTRIBUTES.get(className)?.has(attribute) === false;
}
