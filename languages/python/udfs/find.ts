/** Finds the UDFs of a file. */
import type { StructType } from "../../../engine/types.js";
import { once } from "../../../job/nodes.js";
import { isTestOf } from "../names/callers.js";
import { likelyOf, type Circumstances, type Denotation } from "../names/denotation.js";
import { moduleOf, textOf, type PythonModule } from "../names/project.js";
import { resolve } from "../names/resolve.js";
import { hiddenQueryOf } from "../occurrences/sql-name.js";
import type * as Ast from "../syntax/ast.js";
import { describeCall } from "./calls.js";
import { useSchemas } from "../job/hints.js";
import { declaredTypeOf, flavourOf, generatedNameOf } from "./declaration.js";
import { registeredUdf } from "./recognize.js";
import { MAKER_WORD, sessionOf, withModifier, type Construction } from "./makers.js";
import type {
  DeclaredType,
  Escape,
  Flavour,
  PlainFunctionUse,
  Registration,
  UdfCall,
  UdfSite,
} from "./site.js";
import { sqlCallsOf } from "./sql/calls.js";
import { plainFunctionOf, usesOf, type Uses } from "./uses.js";
import { evaluate, rootEnvironment } from "./values/evaluate.js";
import { constantOf } from "./values/known.js";
import { mayUseWrapper, wrapperNames } from "./wrapper-names.js";
import { obstacleInWrapper, constructionsAt } from "./wrappers.js";

export interface SearchOptions {
  /** More input columns, as if from `# unudf: columns` in every file. A file's own come first. */
  readonly schemas?: readonly StructType[];
}

/** The UDFs that a file makes, in source order. */
export function findUdfs(module: PythonModule, { schemas = [] }: SearchOptions = {}): UdfSite[] {
  const { project, path, text } = module;
  if (!MAKER_WORD.test(text) && !mayUseWrapper(project.sources, path, text)) return [];
  useSchemas(project, schemas);
  const constructions = new Map<Ast.Node, Construction>();
  for (const construction of candidateCallees(module).flatMap((callee) =>
    constructionsAt(callee, rootEnvironment(callee)),
  )) {
    // One that is traced back through a wrapper knows what that was given.
    const isBetter = !constructions.has(construction.node) || construction.bindings !== undefined;
    if (isBetter && moduleOf(construction.node) === module)
      constructions.set(construction.node, construction);
  }
  return [...constructions.values()]
    .sort((a, b) => a.node.start - b.node.start)
    .map((construction) => new Site(module, construction));
}

/** The names and attributes that may be one of Spark's makers, or lead to one. */
export function candidateCallees({ project, path, scopes, tree }: PythonModule): Ast.Expression[] {
  const wrappers = new Set(wrapperNames(project.sources, path));
  const isMakerWord = (word: string): boolean =>
    wrappers.has(word) ||
    /^((pandas_|arrow_)?udt?f|UserDefinedFunction|register(Function)?)$/.test(word);
  const callees: Ast.Expression[] = [];
  for (const [name, attributes] of scopes.attributes)
    if (isMakerWord(name)) callees.push(...attributes);

  const isAlias = ({ parent }: Ast.Name): boolean => {
    if (parent?.type === "Alias") {
      return wrappers.has(parent.name) || /udt?f$|UserDefinedFunction/i.test(parent.name);
    }
    return (
      parent?.type === "Assign" &&
      parent.value.type !== "Call" &&
      (MAKER_WORD.test(textOf(tree, parent.value)) || wrappers.has(textOf(tree, parent.value)))
    );
  };
  for (const { name, stores, loads } of scopes.allVariables()) {
    if (isMakerWord(name) || stores.some(isAlias)) callees.push(...loads);
  }
  return callees;
}

class Site implements UdfSite {
  readonly node: UdfSite["node"];
  readonly flavour: Flavour;
  private readonly uses = once((): Uses => usesOf(this.construction));
  private readonly lazy = {
    returnType: once(() => declaredTypeOf(this.construction)),
    calls: once(() => this.uses().calls.map((call) => describeCall(call, this.construction))),
    plainFunction: once(() => plainFunctionOf(this.construction)),
    registration: once(() => registrationOf(this.construction)),
    circumstances: once(() => circumstancesOf(this.construction, this.uses())),
  };

  constructor(
    readonly module: PythonModule,
    private readonly construction: Construction,
  ) {
    this.node = withModifier(construction.node);
    this.flavour = flavourOf(construction);
  }

  get name(): string {
    const { function: fn, target } = this;
    if (fn?.type === "FunctionDef") return fn.name.id;
    const { parent } = this.node;
    if (
      parent?.type === "ClassDef" ||
      (parent?.type === "FunctionDef" && this.form === "decorator")
    )
      return parent.name.id;
    const registered = this.form === "register" ? this.generatedName : null;
    const named = target ?? fn;
    if (registered !== null) return registered;
    if (named?.type === "Name") return named.id;
    return named?.type === "Attribute" ? named.attr : (this.generatedName ?? "<function>");
  }

  get kind(): UdfSite["kind"] {
    const { maker } = registeredUdf(this.construction)?.construction ?? this.construction;
    if (maker === "pandas_udf") return "pandas";
    return this.flavour === "row" ? "plain" : "other";
  }

  get form(): UdfSite["form"] {
    if (this.construction.maker === "register") return "register";
    return this.node.type === "Decorator" ? "decorator" : "call";
  }

  get target(): UdfSite["target"] {
    const { parent } = this.node;
    const targets = parent?.type === "Assign" ? parent.targets : [];
    const target =
      parent?.type === "AnnAssign" ? parent.target : targets.length === 1 && targets[0];
    return target && (target.type === "Name" || target.type === "Attribute") ? target : null;
  }

  get function(): UdfSite["function"] {
    return this.construction.function;
  }

  get innerDecorators(): readonly Ast.Decorator[] {
    return this.decorators().filter(({ start }) => start > this.node.start);
  }

  get outerDecorators(): readonly Ast.Decorator[] {
    return this.decorators().filter(({ start }) => start < this.node.start);
  }

  private decorators(): readonly Ast.Decorator[] {
    return this.function?.type === "FunctionDef" ? this.function.decorators : [];
  }

  get returnType(): DeclaredType {
    return this.lazy.returnType();
  }

  get useArrow(): UdfSite["useArrow"] {
    const { options } = registeredUdf(this.construction)?.construction ?? this.construction;
    const keyword = options?.keywords.find(({ arg }) => arg === "useArrow" || arg === null);
    if (!keyword) return null;
    const value = keyword.arg === null ? undefined : constantOf(evaluate(keyword.value));
    return value === null || typeof value === "boolean" ? value : "unknown";
  }

  get isNondeterministic(): boolean {
    return this.uses().isNondeterministic;
  }

  get generatedName(): string | null {
    return generatedNameOf(this.construction);
  }

  get registration(): Registration | null {
    return this.lazy.registration();
  }

  get assumption(): string | null {
    return this.construction.assumption;
  }

  get obstacle(): string | null {
    return (
      this.construction.obstacle ?? obstacleInWrapper(this.construction, rootEnvironment(this.node))
    );
  }

  get calls(): readonly UdfCall[] {
    return this.lazy.calls();
  }

  get callCount(): number {
    return this.uses().calls.length;
  }

  get escapes(): readonly Escape[] {
    return this.uses().escapes;
  }

  get isCalledFromOutside(): boolean {
    const calls = [...this.uses().calls, ...(this.registration?.sqlCalls ?? [])];
    return calls.every(({ node }) => isTestOf(moduleOf(node).path, this.module.path));
  }

  get circumstances(): Circumstances {
    return this.lazy.circumstances();
  }

  get plainFunction(): PlainFunctionUse | null {
    return this.lazy.plainFunction();
  }
}

function registrationOf(construction: Construction): Registration | null {
  const session = construction.node.type === "Call" ? sessionOf(construction.node.func) : null;
  if (!session) return null;
  const name = generatedNameOf(construction);
  const sqlCalls = name === null ? [] : sqlCallsOf(name, construction.node);
  const hiddenQuery = name === null ? null : hiddenQueryOf(name, construction.node, sqlCalls);
  return { name, session, isOfUdf: registeredUdf(construction) !== null, sqlCalls, hiddenQuery };
}

/** Spark pickles the function, with all that it captures, when the UDF is first called or registered. */
function circumstancesOf(
  { node, function: fn }: Construction,
  { calls, escapes }: Uses,
): Circumstances {
  const parameters = new Map<Ast.Parameter, Denotation>();
  const denotation = fn && fn.type !== "FunctionDef" ? likelyOf(resolve(fn)) : null;
  if (denotation?.kind === "function" && denotation.receiver && denotation.node.parameters[0]) {
    parameters.set(denotation.node.parameters[0], denotation.receiver);
  }
  const isTraced = escapes.length === 0 && calls.length > 0;
  return isTraced
    ? { moments: [node, ...calls.map((call) => call.node)], parameters }
    : { parameters };
}
