/** What a UDF reads from outside: helpers, constants, enums, globals and imports. */

import { evaluate } from "../../../compiler/lowering/expressions.js";
import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Expression, FunctionForm, Run } from "../../../compiler/lowering/model.js";
import { Refusal, refuse } from "../../../compiler/refusal.js";
import { captured, text } from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import { noteInspected } from "../../../compiler/terms/named.js";
import { externalValue } from "../library/globals.js";
import { isCode, used } from "../library/named.js";
import { objectOf } from "../library/objects.js";
import { is, numberTerm } from "../library/values.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { boundNames, contains, type FunctionNode, placeOf, quote } from "../syntax.js";
import { bindPattern } from "./assignments.js";
import { liftExpression } from "./expressions.js";
import { Forms } from "./forms.js";
import { liftFunction } from "./functions.js";
import { type Container, named } from "./naming.js";
import { enumConstant, isReadable, scalarType, type Site, threatOf } from "./queries.js";
import { Scope, type Surroundings } from "./scope.js";
import { liftStatement } from "./statements.js";

export class Outside implements Surroundings {
  /** By the source text that reads each. */
  readonly containers = new Map<string, Container>();
  /** The declarations that were read, all of them free of side effects. */
  readonly reached = new Set<TS.Declaration>();
  readonly liftExpression = liftExpression;
  readonly liftStatement = liftStatement;
  private readonly forms = new Map<FunctionNode, FunctionForm>();
  /** The constants that went into the one being read. A function keeps copies of them. */
  private readonly ingredients: string[] = [];
  private readonly underWay = new Set<TS.Node>();

  constructor(
    readonly names: Names,
    private readonly main: FunctionNode,
    private readonly site: Site,
  ) {}

  liftFunction(node: FunctionNode, parent: Scope | null): FunctionForm {
    if (parent) return liftFunction(node, this, parent, contains(this.main, node));
    const form = this.forms.get(node) ?? liftFunction(node, this, null, node === this.main);
    this.forms.set(node, form);
    return form;
  }

  outer(node: TS.Expression): Expression {
    return new Forms(node).expression({ kind: "outer", evaluate: (run) => this.read(node, run) });
  }

  private read(node: TS.Expression, run: Run): Value {
    const { names } = this;
    const declaration = names.declarationOf(node);
    const external =
      declaration && ts.isVariableDeclaration(declaration) ? null : names.externalOf(node);
    if (external) return externalValue(external.module, external.name);
    if (!declaration) return refuse(`${quote(node)} is defined where unudf can't see it`);
    if (this.underWay.has(declaration)) refuse(`${quote(node)} is defined by itself`);
    this.underWay.add(declaration);
    try {
      const value = this.valueOf(declaration, node, run);
      if (!isTerm(value) || constantOf(value)) this.reached.add(declaration);
      const spelled = node.getText().replace(/\s/g, "");
      const isDirect = this.underWay.size === 1;
      const isNamed =
        (isDirect || isTerm(value)) && isReadable(node, declaration, this.site, names);
      const result = named(value, isNamed ? spelled : null, this.containers);
      if (!isDirect) {
        if (result.kind !== "captured" && !isCode(result)) this.ingredients.push(spelled);
        return result;
      }
      const ingredients = this.ingredients.splice(0);
      if (isCode(result)) ingredients.forEach(noteInspected);
      return used(result, spelled);
    } finally {
      this.underWay.delete(declaration);
    }
  }

  private valueOf(declaration: TS.Declaration, node: TS.Expression, run: Run): Value {
    const { names } = this;
    const definition = names.functionOf(node);
    if (definition) {
      return {
        kind: "closure",
        definition: this.liftFunction(definition, null),
        fallbacks: new Map(),
        frame: null,
      };
    }
    if (ts.isEnumDeclaration(declaration)) return this.enumValue(declaration);
    if (ts.isExportAssignment(declaration)) return this.constant(declaration.expression, null, run);
    const name = ts.getNameOfDeclaration(declaration);
    const isVariable =
      ts.isVariableDeclaration(declaration) ||
      ts.isBindingElement(declaration) ||
      ts.isParameter(declaration);
    if (!isVariable || !name || !ts.isIdentifier(name))
      return refuse(`${quote(node)} is neither a constant nor a function`);
    if (names.isReassigned(name))
      refuse(`${quote(node)} is assigned again, so rows may see different values`);

    const root = ts.findAncestor(
      declaration,
      (each) => ts.isVariableDeclaration(each) || ts.isParameter(each),
    );
    const initializer = root && ts.isVariableDeclaration(root) ? root.initializer : undefined;
    const { end, exits } = run.trace(() => {
      try {
        return initializer
          ? this.constant(initializer, name, run)
          : this.unknownConstant(node, declaration);
      } catch (error) {
        if (!(error instanceof Refusal) || !initializer || !scalarType(declaration, names))
          throw error;
        return this.unknownConstant(node, declaration);
      }
    });
    if (!end || exits.length > 0) return refuse(`computing ${quote(node)} may fail`);
    // A function that the initializer made reads the variables of the call that made it.
    run.state = end.state;
    this.checkUnchanged(name, end.value, run);
    return end.value;
  }

  /** Evaluates an initializer, and gives what it binds to `name`. */
  private constant(initializer: TS.Expression, name: TS.Identifier | null, run: Run): Value {
    const scope = new Scope(this, null);
    const forms = new Forms(initializer);
    const { parent } = initializer;
    let value = liftExpression(initializer, scope);
    if (name && ts.isVariableDeclaration(parent) && parent.name !== name) {
      boundNames(parent.name).forEach((each) => scope.declare(each));
      value = forms.block(bindPattern(parent.name, value, scope), forms.local(scope.declare(name)));
    }
    const slots = new Map([...scope.locals].map((local) => [local, { name: "" }]));
    const definition = {
      name: "",
      parameters: [],
      locals: scope.locals,
      body: [],
      place: forms.place,
      keepsComments: false,
    };
    return evaluate(value, { definition, parent: null, slots }, run);
  }

  /** A string, a number or a boolean whose value only the running job knows. */
  private unknownConstant(node: TS.Expression, declaration: TS.Declaration): Value {
    const type = scalarType(declaration, this.names);
    if (!type || !isReadable(node, declaration, this.site, this.names))
      return refuse(`the value of ${quote(node)} is known only when the job runs`);
    return captured(node.getText(), [type], null);
  }

  private enumValue(declaration: TS.EnumDeclaration): Value {
    const entries = declaration.members.flatMap((member): [string, Value][] => {
      const value =
        enumConstant(member, this.names) ??
        refuse(`${quote(member)} is not a constant`, placeOf(member));
      const name = ts.isComputedPropertyName(member.name)
        ? member.name.getText()
        : member.name.text;
      return typeof value === "string"
        ? [[name, text(value)]]
        : [
            [name, numberTerm(value)],
            [String(value), text(name)],
          ];
    });
    return objectOf(entries);
  }

  private checkUnchanged(name: TS.Identifier, value: Value, run: Run): void {
    const threat = threatOf(name, depthOf(value), this.names);
    if (threat?.isCertain)
      refuse(
        `\`${name.text}\` is changed, so rows may see different contents`,
        placeOf(threat.node),
      );
    if (threat)
      run.assume(`that \`${name.text}\` never changes, though ${threat.around} hands it on`);
  }
}

/** How deep the things that could be changed nest in a value. */
function depthOf(value: Value): number {
  const deepest = (parts: readonly Value[]): number => 1 + Math.max(0, ...parts.map(depthOf));
  if (value.kind === "sequence") return deepest(value.items);
  if (value.kind === "mapping" || is(value, "table"))
    return deepest(value.entries.map(([, item]) => item));
  if (value.kind === "choice") return Math.max(depthOf(value.then), depthOf(value.otherwise));
  if (value.kind === "collection") return 2;
  return isTerm(value) && /^(array|map|struct|date|timestamp)$/.test(value.type.kind) ? 1 : 0;
}
