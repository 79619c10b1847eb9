/** Python's syntax tree, modelled on CPython's `ast`. Offsets are in UTF-16 units. */

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A node's own range leaves out the parentheses that group it: see `outerRange`. */
interface Base<Type extends string> extends Range {
  readonly type: Type;
  /** Set by the parser on every node but the module. */
  parent?: Node;
  /** The range with all the parentheses that group the node, if it has any. */
  parentheses?: Range;
}

export interface Module extends Base<"Module"> {
  readonly body: readonly Statement[];
}

export interface Comment extends Range {
  /** The whole comment, with its `#`. */
  readonly text: string;
}

// Expressions

/** None, a bool, an int, a float, a str or bytes. */
export type ConstantValue = null | boolean | bigint | number | string | Uint8Array;

export interface Constant extends Base<"Constant"> {
  readonly value: ConstantValue;
}

export type Ellipsis = Base<"Ellipsis">;

/** An expression that has no exact node here, or that didn't parse. */
export interface Opaque extends Base<"Opaque"> {
  /** For users: "a complex number". */
  readonly description: string;
  readonly operands: readonly Expression[];
}

/** An f-string, merged with the literals written next to it. */
export interface JoinedStr extends Base<"JoinedStr"> {
  readonly values: readonly (TextPart | FormattedValue)[];
}

export interface TextPart extends Constant {
  readonly value: string;
}

/** `{value!r:spec}`. As in CPython, `{x=}` arrives as the text `x=` and then `{x!r}`. */
export interface FormattedValue extends Base<"FormattedValue"> {
  readonly value: Expression;
  readonly conversion: "s" | "r" | "a" | null;
  readonly formatSpec: JoinedStr | null;
}

export type Context = "load" | "store" | "del";

/** A variable. The names of defs, classes, parameters, imports and captures are stores too. */
export interface Name extends Base<"Name"> {
  readonly id: string;
  readonly ctx: Context;
}

export interface Attribute extends Base<"Attribute"> {
  readonly value: Expression;
  readonly attr: string;
  readonly ctx: Context;
}

export interface Subscript extends Base<"Subscript"> {
  readonly value: Expression;
  readonly slice: Expression;
  readonly ctx: Context;
}

export interface Slice extends Base<"Slice"> {
  readonly lower: Expression | null;
  readonly upper: Expression | null;
  readonly step: Expression | null;
}

export interface Starred extends Base<"Starred"> {
  readonly value: Expression;
}

export interface Call extends Base<"Call"> {
  readonly func: Expression;
  /** Positional arguments, with `*xs` as `Starred`. */
  readonly args: readonly Expression[];
  readonly keywords: readonly Keyword[];
}

export interface Keyword extends Base<"Keyword"> {
  /** Null for `**mapping`. */
  readonly arg: string | null;
  readonly value: Expression;
}

export type BinaryOperator =
  "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@" | "<<" | ">>" | "&" | "|" | "^";
export type UnaryOperator = "not" | "-" | "+" | "~";
export type CompareOperator =
  "==" | "!=" | "<" | "<=" | ">" | ">=" | "is" | "is not" | "in" | "not in";

export interface BinOp extends Base<"BinOp"> {
  readonly left: Expression;
  readonly op: BinaryOperator;
  readonly right: Expression;
}

export interface UnaryOp extends Base<"UnaryOp"> {
  readonly op: UnaryOperator;
  readonly operand: Expression;
}

export interface BoolOp extends Base<"BoolOp"> {
  readonly op: "and" | "or";
  readonly values: readonly Expression[];
}

export interface Compare extends Base<"Compare"> {
  readonly left: Expression;
  readonly ops: readonly CompareOperator[];
  readonly comparators: readonly Expression[];
}

export interface IfExp extends Base<"IfExp"> {
  readonly test: Expression;
  readonly body: Expression;
  readonly orelse: Expression;
}

export interface NamedExpr extends Base<"NamedExpr"> {
  readonly target: Name;
  readonly value: Expression;
}

export interface Lambda extends Base<"Lambda"> {
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
}

export type ParameterKind =
  "positional-only" | "positional" | "variadic" | "keyword-only" | "keywords";

export interface Parameter extends Base<"Parameter"> {
  readonly kind: ParameterKind;
  readonly name: Name;
  readonly annotation: Expression | null;
  readonly default: Expression | null;
}

export interface List extends Base<"List"> {
  readonly elts: readonly Expression[];
}

/** As in CPython, a tuple's range includes its own pair of parentheses. */
export interface Tuple extends Base<"Tuple"> {
  readonly elts: readonly Expression[];
}

export interface SetDisplay extends Base<"Set"> {
  readonly elts: readonly Expression[];
}

export interface Dict extends Base<"Dict"> {
  readonly entries: readonly DictEntry[];
}

export interface DictEntry extends Base<"DictEntry"> {
  /** Null for `**mapping`. */
  readonly key: Expression | null;
  readonly value: Expression;
}

interface ComprehensionOf<Type extends string> extends Base<Type> {
  readonly elt: Expression;
  readonly generators: readonly Comprehension[];
}

export type ListComp = ComprehensionOf<"ListComp">;
export type SetComp = ComprehensionOf<"SetComp">;
/** As in CPython, its range includes its parentheses, even where they are those of a call. */
export type GeneratorExp = ComprehensionOf<"GeneratorExp">;

export interface DictComp extends Base<"DictComp"> {
  readonly key: Expression;
  readonly value: Expression;
  readonly generators: readonly Comprehension[];
}

/** One `for` of a comprehension, with the `if`s that follow it. */
export interface Comprehension extends Base<"Comprehension"> {
  readonly target: Expression;
  readonly iter: Expression;
  readonly ifs: readonly Expression[];
  readonly isAsync: boolean;
}

export interface Await extends Base<"Await"> {
  readonly value: Expression;
}

export interface Yield extends Base<"Yield"> {
  readonly value: Expression | null;
}

export interface YieldFrom extends Base<"YieldFrom"> {
  readonly value: Expression;
}

export type AnyComprehension = ListComp | SetComp | GeneratorExp | DictComp;

export type Expression =
  | Constant
  | Ellipsis
  | Opaque
  | JoinedStr
  | Name
  | Attribute
  | Subscript
  | Slice
  | Starred
  | Call
  | BinOp
  | UnaryOp
  | BoolOp
  | Compare
  | IfExp
  | NamedExpr
  | Lambda
  | List
  | Tuple
  | SetDisplay
  | Dict
  | AnyComprehension
  | Await
  | Yield
  | YieldFrom;

// Statements

/** Its range starts at the first decorator's `@`. */
export interface FunctionDef extends Base<"FunctionDef"> {
  readonly decorators: readonly Decorator[];
  /** Where `def` or `async def` starts. */
  readonly keywordStart: number;
  readonly isAsync: boolean;
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly returns: Expression | null;
  readonly body: readonly Statement[];
}

export type FunctionNode = FunctionDef | Lambda;

/** Its range starts at the first decorator's `@`. */
export interface ClassDef extends Base<"ClassDef"> {
  readonly decorators: readonly Decorator[];
  readonly keywordStart: number;
  readonly name: Name;
  readonly bases: readonly Expression[];
  readonly keywords: readonly Keyword[];
  readonly body: readonly Statement[];
}

/** `@value`, from the `@`. */
export interface Decorator extends Base<"Decorator"> {
  readonly value: Expression;
}

export interface Expr extends Base<"Expr"> {
  readonly value: Expression;
}

export interface Assign extends Base<"Assign"> {
  readonly targets: readonly Expression[];
  readonly value: Expression;
}

export interface AnnAssign extends Base<"AnnAssign"> {
  readonly target: Expression;
  readonly annotation: Expression;
  readonly value: Expression | null;
}

export interface AugAssign extends Base<"AugAssign"> {
  readonly target: Expression;
  readonly op: BinaryOperator;
  readonly value: Expression;
}

export interface TypeAlias extends Base<"TypeAlias"> {
  readonly name: Name;
  readonly value: Expression;
}

export interface Return extends Base<"Return"> {
  readonly value: Expression | null;
}

export interface Raise extends Base<"Raise"> {
  readonly exc: Expression | null;
  readonly cause: Expression | null;
}

export interface Assert extends Base<"Assert"> {
  readonly test: Expression;
  readonly msg: Expression | null;
}

export interface Delete extends Base<"Delete"> {
  readonly targets: readonly Expression[];
}

export type Pass = Base<"Pass">;
export type Break = Base<"Break">;
export type Continue = Base<"Continue">;

/** A line for IPython: `%pip install x`, `!ls`, `df?`. */
export interface Magic extends Base<"Magic"> {
  readonly text: string;
}

export interface Global extends Base<"Global"> {
  readonly names: readonly string[];
}

export interface Nonlocal extends Base<"Nonlocal"> {
  readonly names: readonly string[];
}

/** An `elif` is an `If` that stands alone in `orelse`. */
export interface If extends Base<"If"> {
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface While extends Base<"While"> {
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface For extends Base<"For"> {
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iter: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface With extends Base<"With"> {
  readonly isAsync: boolean;
  readonly items: readonly WithItem[];
  readonly body: readonly Statement[];
}

export interface WithItem extends Base<"WithItem"> {
  readonly contextExpr: Expression;
  readonly optionalVars: Expression | null;
}

export interface Try extends Base<"Try"> {
  readonly body: readonly Statement[];
  readonly handlers: readonly ExceptHandler[];
  readonly orelse: readonly Statement[];
  readonly finalbody: readonly Statement[];
}

export interface ExceptHandler extends Base<"ExceptHandler"> {
  /** `except*` */
  readonly isGroup: boolean;
  readonly exception: Expression | null;
  readonly name: Name | null;
  readonly body: readonly Statement[];
}

export interface Import extends Base<"Import"> {
  readonly names: readonly Alias[];
}

export interface ImportFrom extends Base<"ImportFrom"> {
  /** Empty in `from . import x`. */
  readonly module: string;
  /** The number of leading dots. */
  readonly level: number;
  /** `import *`, which has no names. */
  readonly isStar: boolean;
  readonly names: readonly Alias[];
}

export interface Alias extends Base<"Alias"> {
  /** Dotted in `import a.b`. */
  readonly name: string;
  readonly asname: string | null;
  /** The variable that it binds: `a` in `import a.b`, and `c` in `import a.b as c`. */
  readonly target: Name;
}

export interface Match extends Base<"Match"> {
  readonly subject: Expression;
  readonly cases: readonly MatchCase[];
}

export interface MatchCase extends Base<"MatchCase"> {
  readonly pattern: Pattern;
  readonly guard: Expression | null;
  readonly body: readonly Statement[];
}

export type Statement =
  | FunctionDef
  | ClassDef
  | Expr
  | Assign
  | AnnAssign
  | AugAssign
  | TypeAlias
  | Return
  | Raise
  | Assert
  | Delete
  | Pass
  | Break
  | Continue
  | Magic
  | Global
  | Nonlocal
  | If
  | While
  | For
  | With
  | Try
  | Import
  | ImportFrom
  | Match;

// Patterns

/** A literal or a dotted name, compared with `==`. */
export interface MatchValue extends Base<"MatchValue"> {
  readonly value: Expression;
}

/** None, True or False, compared with `is`. */
export interface MatchSingleton extends Base<"MatchSingleton"> {
  readonly value: null | boolean;
}

export interface MatchSequence extends Base<"MatchSequence"> {
  readonly patterns: readonly Pattern[];
}

export interface MatchStar extends Base<"MatchStar"> {
  readonly name: Name | null;
}

export interface MatchMapping extends Base<"MatchMapping"> {
  readonly keys: readonly Expression[];
  readonly patterns: readonly Pattern[];
  readonly rest: Name | null;
}

export interface MatchClass extends Base<"MatchClass"> {
  readonly cls: Expression;
  readonly patterns: readonly Pattern[];
  readonly kwdAttrs: readonly string[];
  readonly kwdPatterns: readonly Pattern[];
}

/** `pattern as name`, a bare capture (no pattern), or `_` (neither). */
export interface MatchAs extends Base<"MatchAs"> {
  readonly pattern: Pattern | null;
  readonly name: Name | null;
}

export interface MatchOr extends Base<"MatchOr"> {
  readonly patterns: readonly Pattern[];
}

export type Pattern =
  | MatchValue
  | MatchSingleton
  | MatchSequence
  | MatchStar
  | MatchMapping
  | MatchClass
  | MatchAs
  | MatchOr;

export type Node =
  | Module
  | Statement
  | Expression
  | Pattern
  | FormattedValue
  | Keyword
  | Parameter
  | DictEntry
  | Comprehension
  | Decorator
  | WithItem
  | ExceptHandler
  | Alias
  | MatchCase;

export type NodeOf<Type extends Node["type"]> = Extract<Node, { type: Type }>;

/** The node's range with the parentheses that group it. */
export function outerRange(node: Node): Range {
  return node.parentheses ?? node;
}
