/** The names by which a creator reads the constants that its UDF captured. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value } from "../../../compiler/lowering/model.js";
import type { Alternative, Naming } from "../../../compiler/options.js";
import {
  hiddenType,
  noteHideable,
  noteInspected,
  noteRead,
  noteUnknown,
} from "../../../compiler/terms/named.js";
import { classOf } from "../library/classes.js";
import { sessionZone } from "../library/dates/idioms.js";
import { asPartial } from "../library/functools.js";
import type { Denotation } from "../names/denotation.js";
import { textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";
import type { UdfSite } from "../udfs/site.js";
import {
  broadcastOf,
  hiddenAs,
  hiddenTypesOf,
  isBroadcast,
  named,
  withoutNames,
} from "./constants.js";
import { borrowedSpelling, isVisibleAs, mayBeReboundLater } from "./queries.js";

export class Namer {
  /** The constants that went into the value being read. A function keeps copies of them. */
  private readonly ingredients: string[] = [];
  /** The constants in the default of each of the UDF's own parameters. */
  private readonly defaults = new Map<string, Set<string>>();
  /** The parameters whose defaults may mean something else where the creator stands. */
  private readonly boundToTheirPlace = new Set<string>();

  constructor(
    private readonly site: UdfSite,
    /** Where the creator's own names are: its def or lambda, and its parameters. */
    private readonly home: {
      readonly node: Ast.FunctionNode | null;
      readonly hidden: ReadonlySet<string>;
    },
    private readonly naming: Naming,
    private readonly offer: (alternative: Alternative) => void,
  ) {}

  /** The text that gives the same value where the creator stands, if there is one. */
  sourceOf(reference: Ast.Expression, isDirect: boolean, isCode: boolean): string | null {
    if (this.isVisible(reference, isDirect)) return textOf(reference);
    return isDirect && !isCode ? this.borrowed(reference) : null;
  }

  /** Whether a parameter counts as unknown, even though all its callers pass the same. */
  ignoresArguments(): boolean {
    if (this.naming === "everything") this.offer("known-arguments");
    return this.naming === "everything";
  }

  /** What the UDF's own code gets from a name that holds `value`. */
  read(
    value: Value,
    reference: Ast.Expression,
    source: string | null,
    { kind }: Denotation,
  ): Value {
    const ingredients = this.ingredients.splice(0);
    if (classOf(value) === "function" || asPartial(value)) ingredients.forEach(noteInspected);
    if (kind === "external") return value;
    const plainDefault = this.noteInDefault(reference, source) && withoutNames(value);
    if (plainDefault) return plainDefault;
    if (source !== null && isBroadcast(value) && !isAttributeRead(reference, "value"))
      return broadcastOf(this.name(value.value, `${source}.value`));
    const plain = source !== null && !isBroadcast(value) && withoutNames(value);
    if (plain) return this.namePart(plain, reference, source);
    const isHolder = isBroadcast(value) ? source !== null : !holdsData(value, reference, kind);
    if (!isHolder) noteInspected(source ?? textOf(reference));
    return withoutNames(value) ?? value;
  }

  /** What the definition of another captured name gets from one that holds `value`. */
  readIndirectly(value: Value, reference: Ast.Expression, { kind }: Denotation): Value {
    if (kind !== "external" && holdsData(value, reference, kind))
      this.ingredients.push(textOf(reference));
    return value;
  }

  /** The default of a parameter that no call passes, by the name that the creator's signature keeps. */
  nameDefault(value: Value, parameter: string): Value {
    if (isTerm(value) || !this.boundToTheirPlace.has(parameter)) return this.name(value, parameter);
    noteInspected(parameter);
    return value;
  }

  /**
   * A list or a dict like `example`, whose content only the job knows. It is compiled as an empty
   * one, and there is no fix unless the creator then follows its name.
   */
  unknownTable(example: Value, reference: Ast.Expression, source: string): Value | null {
    if (hiddenTypesOf(example).length === 0 || this.noteInDefault(reference, source)) return null;
    if (example.kind !== "sequence" && example.kind !== "mapping") return null;
    noteUnknown(source);
    return example.kind === "mapping" ? { ...example, entries: [] } : { ...example, items: [] };
  }

  /** Where to make a change: for a parameter, in the constants that its default reads, if any. */
  originsOf(name: string): string[] {
    return [...(this.defaults.get(name) ?? [name])];
  }

  /** A plain value, by the name that gives it. */
  name(value: Value, source: string): Value {
    const plain = withoutNames(value);
    const type = hiddenType(source);
    noteRead(source);
    if (plain && type) return hiddenAs(plain, source, type);
    if (plain && !this.site.registration) noteHideable(source, hiddenTypesOf(plain));

    const isScalar = plain !== null && isTerm(plain);
    const keepsName = this.naming !== "nothing" && (this.naming !== "scalars" || isScalar);
    const result = plain && keepsName ? named(plain, source) : (plain ?? value);
    if (plain && result !== plain) this.offer(isScalar ? "nothing" : "scalars");
    // The items of a table lie open to every entry that gets it.
    if (result.kind !== "captured") noteInspected(source);
    return result;
  }

  /** `LIMITS["age"]` is a name for one item, and the rest of the table is of no concern. */
  private namePart(plain: Value, node: Ast.Expression, source: string): Value {
    const { parent } = node;
    const isPicked = parent?.type === "Subscript" && parent.value === node;
    if (!isPicked || parent.slice.type !== "Constant") return this.name(plain, source);
    const { value: key } = parent.slice;
    const pick = (item: Value): Value =>
      this.namePart(item, parent, `${source}[${textOf(parent.slice)}]`);
    const isKey = (each: Value): boolean => each.kind === "literal" && each.value === key;
    if (plain.kind === "mapping" && typeof key === "string") {
      const entry = plain.entries.find(([each]) => isKey(each));
      if (entry) return { kind: "mapping", entries: [[entry[0], pick(entry[1])]] };
    }
    if (plain.kind === "sequence" && plain.flavor !== "set" && typeof key === "bigint") {
      const item = plain.items[Number(key)];
      if (item) return sequence(plain.flavor, plain.items.with(Number(key), pick(item)));
    }
    return this.name(plain, source);
  }

  private noteInDefault(reference: Ast.Expression, source: string | null): boolean {
    const parameter = this.home.node?.parameters.find(
      ({ default: given }) => given && isWithin(reference, given),
    );
    if (!parameter) return false;
    const { id } = parameter.name;
    this.defaults.set(id, (this.defaults.get(id) ?? new Set<string>()).add(textOf(reference)));
    if (source !== textOf(reference)) this.boundToTheirPlace.add(id);
    return true;
  }

  /** Whether the creator can read it by writing the same text. */
  private isVisible(reference: Ast.Expression, isDirect: boolean): boolean {
    if (reference.type === "Attribute")
      return this.isVisible(reference.value, isDirect) && !/^__\w*[^_]$/.test(reference.attr);
    if (reference.type !== "Name" || this.home.hidden.has(reference.id)) return false;
    if (mayBeReboundLater(reference, this.site.circumstances.moments)) return false;
    const { node } = this.home;
    const isInside =
      node !== null && isWithin(reference, node) && isWithin(node, this.site.node.parent ?? node);
    return isInside || (isDirect && isVisibleAs(reference, this.site.node));
  }

  /** How the creator can read a constant of the file that the UDF's function comes from. */
  private borrowed(reference: Ast.Expression): string | null {
    if (reference.type === "Attribute") {
      const owner = /^__\w*[^_]$/.test(reference.attr) ? null : this.borrowed(reference.value);
      return owner && `${owner}.${reference.attr}`;
    }
    if (reference.type !== "Name") return null;
    const spelling = borrowedSpelling(reference, this.site.node);
    return this.home.hidden.has(spelling?.split(".")[0] ?? "") ? null : spelling;
  }
}

function isAttributeRead({ parent }: Ast.Expression, name: string): boolean {
  return parent?.type === "Attribute" && parent.attr === name;
}

/** Whether the creator would hold a copy of it, as against code, or a value that only the job knows. */
function holdsData(value: Value, reference: Ast.Expression, kind: Denotation["kind"]): boolean {
  if (kind === "enum-member") return isAttributeRead(reference, "value");
  if (value === sessionZone()) return false;
  if (value.kind === "captured" || value.kind === "parameter") return false;
  if (value.kind === "native" && value.call) return classOf(value) === "Enum";
  return !["function", "module", "class", "object"].includes(classOf(value));
}
