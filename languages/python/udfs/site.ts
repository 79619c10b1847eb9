import type { DataType } from "../../../engine/types.js";
import type { Occurrence } from "../../occurrences.js";
import type { Circumstances } from "../names/denotation.js";
import type { PythonModule } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { Shape } from "../../../job/typings.js";

/** How Spark feeds the function. Only `row` is plain, and only `scalar` is a pandas UDF per row. */
export type Flavour =
  | "row"
  | "scalar"
  | "scalar-iterator"
  | "grouped-aggregate"
  | "grouped-map"
  | "arrow"
  | "table"
  | "unknown";

/** One place where a UDF is made. */
export interface UdfSite extends UdfDeclaration, UdfUsage {}

/** What the code at that place says. */
export interface UdfDeclaration {
  readonly module: PythonModule;
  /** For users: the decorated def, the variable, the registered name, the function or `<lambda>`. */
  readonly name: string;
  readonly kind: "plain" | "pandas" | "other";
  readonly flavour: Flavour;
  readonly form: "decorator" | "call" | "register";
  /** The decorator, or the whole expression that makes the UDF, `.asNondeterministic()` included. */
  readonly node: Ast.Decorator | Ast.Expression;
  /** What that expression is assigned to, if it is the right side of a plain assignment. */
  readonly target: Ast.Name | Ast.Attribute | null;
  /** The decorated def, or the expression given as the function. Null if hidden in `*args`. */
  readonly function: Ast.FunctionDef | Ast.Expression | null;
  /** The decorators between the UDF's and the def, outermost first. */
  readonly innerDecorators: readonly Ast.Decorator[];
  /** The decorators above the UDF's, such as `staticmethod`. */
  readonly outerDecorators: readonly Ast.Decorator[];
  readonly returnType: DeclaredType;
  /** Null where it is left to the session. */
  readonly useArrow: boolean | "unknown" | null;
  /** The `f` of the generated column name `f(a, b)`. Null if it can't be known. */
  readonly generatedName: string | null;
  /** What must hold for this to be Spark's UDF at all, where an unseen import casts doubt. */
  readonly assumption: string | null;
  /** Why it has no fix, whatever its function does: it is made by a wrapper, or in one. */
  readonly obstacle: string | null;
}

/** What the rest of the project does with the UDF. Each member is searched for when first read. */
export interface UdfUsage {
  readonly isNondeterministic: boolean;
  readonly registration: Registration | null;
  /** Every call of the UDF in the project, SQL aside. */
  readonly calls: readonly UdfCall[];
  /** Their number, which is far cheaper to have. */
  readonly callCount: number;
  /** Every other use. With any of them, `calls` may be incomplete. */
  readonly escapes: readonly Escape[];
  /** Whether nothing but tests calls it, so that its real calls must be outside the project. */
  readonly isCalledFromOutside: boolean;
  /** Give this to `resolve` and `mayChange` for the names that the function captures. */
  readonly circumstances: Circumstances;
  /** The def or lambda that `function` names, if it has a definition apart from this site. */
  readonly plainFunction: PlainFunctionUse | null;
}

export type DeclaredType =
  | {
      readonly kind: "known";
      readonly type: DataType;
      /** Null where it is left out, which means string. */
      readonly expression: Ast.Expression | null;
      /** Where it forbids NULL, as paths of field names, `element` and `value`. */
      readonly notNull: readonly (readonly string[])[];
    }
  | {
      readonly kind: "unknown";
      readonly reason: string;
      readonly expression: Ast.Expression | null;
    };

export interface PlainFunctionUse {
  readonly node: Ast.FunctionNode;
  /** Whether anything but this site uses it, or may. */
  readonly isUsedElsewhere: boolean;
}

export interface Escape {
  readonly kind: "attribute" | "registered" | "unknown-code";
  /** It completes "This UDF stays: …". */
  readonly reason: string;
  readonly node: Ast.Node;
}

export interface UdfCall {
  readonly module: PythonModule;
  readonly node: Ast.Call;
  /** False where the callee may also be something else, as in a loop over several UDFs. */
  readonly isExclusive: boolean;
  /** In order. A `*xs` of known length gives one argument for each element. */
  readonly arguments: readonly UdfArgument[];
}

export interface ColumnFacts {
  /** It has one of these types. Null where that isn't known for sure. */
  readonly types: readonly DataType[] | null;
  /** Known at times where `types` isn't. */
  readonly typeKind: DataType["kind"] | null;
  readonly shape?: Shape;
}

export interface UdfArgument extends ColumnFacts {
  /** As written in the call: a `Starred` for each argument that comes from one. */
  readonly expression: Ast.Expression;
  /** Set for `name=column`. */
  readonly keyword: string | null;
  /** It stands for any number of arguments: a `*xs` of unknown length, or `**named`. */
  readonly repeats: boolean;
  /** Whether it is certainly a string that names a column, or certainly a Column. */
  readonly form: "name" | "column" | "unknown";
  /** The `x` of an argument that is certainly `lit(x)`. */
  readonly literal: Ast.Expression | null;
  /** The name of the column, where the argument is certainly that one column. */
  readonly columnName: string | null;
}

export interface Registration {
  /** Null where it isn't a constant. */
  readonly name: string | null;
  /** The `spark` of `spark.udf.register(…)`. */
  readonly session: Ast.Expression;
  /** Whether it registers a UDF that has a site of its own. */
  readonly isOfUdf: boolean;
  readonly sqlCalls: readonly SqlCall[];
  /** A sign of a query beside those, as in a `.sql` file. */
  readonly hiddenQuery: Occurrence | null;
}

export interface SqlArgument extends ColumnFacts {
  readonly text: string;
}

export interface SqlCall {
  /** The string that holds the call. */
  readonly node: Ast.Expression;
  /** Null where the text around the call can't be read. */
  readonly arguments: readonly SqlArgument[] | null;
  /** Why a SQL function can't take the UDF's place here, or may not. */
  readonly obstacle: string | null;
  readonly inlining: SqlInlining;
}

/** What it takes to write the UDF's expression in the place of a call. */
export interface SqlInlining {
  /** Among the calls of the same string. */
  readonly position: number;
  readonly obstacle: string | null;
  /** Whether its generated name shows, which is the call with its arguments. */
  readonly needsAlias: boolean;
  /** Whether Python or PySpark reads braces or percent signs in the string. */
  readonly isFormatted: boolean;
}
