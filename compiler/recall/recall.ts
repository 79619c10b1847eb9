/**
 * Keeps compiled UDFs between the edits of a file.
 *
 * A compilation depends on the code that it reads, and on the answers to what it asks of the rest
 * of the project: what a name stands for, whether that may change, which types the calls pass. So
 * each question is noted with its answer, and an answer's nodes with their text. A result is used
 * again only if the same questions, put to the project as it is now, all get the same answers.
 */

import { createHash } from "node:crypto";
import type { Creator } from "../creator.js";
import { type Place, Refusal } from "../refusal.js";
import type { Target } from "../target.js";
import { Notes } from "../terms/notes.js";
import { subterms } from "../terms/term.js";
import { type Address, Indescribable, type Recipe, Scene, type Syntax } from "./scene.js";

const MOST_KEYS = 600;
/** UDFs with one text may differ in their types, or in the constants that they read. */
const MOST_PER_KEY = 6;

type Question = (...args: never[]) => unknown;

interface Exchange {
  readonly question: Question;
  readonly args: Recipe;
  readonly answer: string;
}

/** A creator, and any plain data and nodes that go with it. */
interface Compiled {
  readonly creator: Creator;
}

interface Memory {
  readonly given: string;
  readonly exchanges: readonly Exchange[];
  readonly outcome:
    | { readonly creator: Creator; readonly rest: Recipe }
    | { readonly refusal: string; readonly address: Address | null };
}

/** One compilation. */
export interface Task<Node extends object> {
  readonly syntax: Syntax<Node>;
  readonly target: Target;
  /** Where the UDF is made. */
  readonly place: Place;
  /** It only narrows the search among the results that are kept. */
  readonly key: string;
  /** The objects that questions are put to. */
  readonly subjects: readonly object[];
  /** All that it uses without asking. */
  readonly given: unknown;
}

class Recording {
  readonly exchanges: Exchange[] = [];
  /** False once it has met something that can't be described. */
  isWhole = true;
  private readonly asked = new Map<Question, Set<string>>();

  constructor(private readonly scene: Scene<object>) {}

  note(question: Question, given: readonly unknown[], answer: unknown): void {
    try {
      const args = this.scene.recipeOf(given);
      const [asked, key] = [this.asked.get(question) ?? new Set<string>(), JSON.stringify(args)];
      if (asked.has(key)) return;
      this.asked.set(question, asked.add(key));
      this.exchanges.push({ question, args, answer: this.scene.describe(answer) });
    } catch {
      this.isWhole = false;
    }
  }
}

/** The least recently used come first. Null where nothing is kept, as in `check`. */
let memories: Map<string, Memory[]> | null = null;
let recording: Recording | null = null;
let isAnew: (place: Place) => boolean = () => false;

export const recallCounts = { recalled: 0, compiled: 0 };

export function keepCompiledUdfs(): void {
  memories ??= new Map();
}

/** Gives a function that keeps compiled UDFs from each piece of work that it runs to the next. */
export function keeperOfCompiledUdfs(): <Result>(work: () => Result) => Result {
  const own = new Map<string, Memory[]>();
  return (work) => {
    const earlier = memories;
    memories = own;
    try {
      return work();
    } finally {
      memories = earlier;
    }
  };
}

/** Within `work`, the UDFs at these places are compiled, as one whose creator is printed must be. */
export function compilingAnew<Result>(which: typeof isAnew, work: () => Result): Result {
  const earlier = isAnew;
  isAnew = which;
  try {
    return work();
  } finally {
    isAnew = earlier;
  }
}

/** Makes a function one that a compilation may call to learn of code beyond what it was shown. */
export function question<Args extends unknown[], Answer>(
  ask: (...args: Args) => Answer,
): (...args: Args) => Answer {
  return (...args) => {
    const current = recording;
    if (!current) return ask(...args);
    recording = null;
    let isAnswered = false;
    try {
      const plain = args.map(subjectBehind) as Args;
      const answer = ask(...plain);
      current.note(ask, plain, answer);
      isAnswered = true;
      return answer;
    } finally {
      recording = current;
      current.isWhole &&= isAnswered;
    }
  };
}

const subjects = new WeakMap<object, object>();

function subjectBehind(value: unknown): unknown {
  return (typeof value === "object" && value !== null && subjects.get(value)) || value;
}

const read = question((subject: object, key: string): unknown => Reflect.get(subject, key));
const call = question((subject: object, key: string, ...args: unknown[]): unknown =>
  Reflect.apply(Reflect.get(subject, key) as Question, subject, args),
);

/** The same object, on which each read of a property and each call of a method is a question. */
export function questioned<Subject extends object>(subject: Subject): Subject {
  if (!memories) return subject;
  const proxy = new Proxy(subject, {
    get: (_, key: string) =>
      typeof Reflect.get(subject, key) === "function"
        ? (...args: unknown[]) => call(subject, key, ...args)
        : read(subject, key),
  });
  subjects.set(proxy, subject);
  return proxy;
}

function described<Node extends object>(scene: Scene<Node>, value: unknown): string | null {
  try {
    return scene.describe(value);
  } catch (error) {
    if (error instanceof Indescribable) return null;
    throw error;
  }
}

const targetKeys = new WeakMap<Target, string>();

function keyOf<Node extends object>({ syntax, target, place, key }: Task<Node>): string | null {
  const known = targetKeys.get(target) ?? described(new Scene(syntax, []), target);
  if (known === null) return null;
  targetKeys.set(target, known);
  return createHash("sha256")
    .update(JSON.stringify([known, place.path, key]))
    .digest("base64");
}

/** The outcome in terms of the present trees, or null if anything that it rests on has changed. */
function replay<Node extends object>(memory: Memory, task: Task<Node>): Compiled | Refusal | null {
  const scene = new Scene(task.syntax, task.subjects);
  const isSame = ({ question: ask, args, answer }: Exchange): boolean =>
    scene.describe(ask(...(scene.build(args) as never[]))) === answer;
  try {
    if (scene.describe(task.given) !== memory.given || !memory.exchanges.every(isSame)) return null;
    const { outcome } = memory;
    if ("refusal" in outcome) {
      return new Refusal(outcome.refusal, outcome.address && scene.placeAt(outcome.address));
    }
    return { ...(scene.build(outcome.rest) as object), creator: outcome.creator };
  } catch {
    // Whatever is at fault, compiling it again will tell.
    return null;
  }
}

/** The notes of a compilation hold on to the terms of all its scenarios. */
function withOwnNotes(creator: Creator): Creator {
  const notes = new Notes();
  for (const term of subterms(creator.body)) {
    const name = creator.notes.nameOf(term);
    if (name !== undefined) notes.name(term, name);
    notes.comment(term, creator.notes.commentsOn(term));
  }
  return { ...creator, notes };
}

function outcomeOf(result: Compiled | Refusal, scene: Scene<object>): Memory["outcome"] {
  if (result instanceof Refusal) {
    return { refusal: result.message, address: result.place && scene.addressOf(result.place) };
  }
  const { creator, ...rest } = result;
  return { creator: withOwnNotes(creator), rest: scene.recipeOf(rest) };
}

function record<Node extends object>(
  task: Task<Node>,
  compile: () => Compiled,
): { result: Compiled | Refusal; memory: Memory | null } {
  const scene = new Scene<object>(task.syntax, task.subjects);
  const given = described(scene, task.given);
  if (given === null) return { result: compile(), memory: null };
  const [outer, own] = [recording, new Recording(scene)];
  let result: Compiled | Refusal;
  recording = own;
  try {
    result = compile();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    result = error;
  } finally {
    recording = outer;
  }
  try {
    const memory = { given, exchanges: own.exchanges, outcome: outcomeOf(result, scene) };
    return { result, memory: own.isWhole ? memory : null };
  } catch (error) {
    if (!(error instanceof Indescribable)) throw error;
    return { result, memory: null };
  }
}

function keep(all: Map<string, Memory[]>, key: string, memory: Memory): void {
  const others = (all.get(key) ?? []).filter((each) => each !== memory);
  all.delete(key);
  all.set(key, [memory, ...others].slice(0, MOST_PER_KEY));
  for (const oldest of all.keys()) {
    if (all.size <= MOST_KEYS) break;
    all.delete(oldest);
  }
}

/** What `compile` gives or throws. A recalled creator's comments may have their old offsets. */
export function recall<Node extends object, Result extends Compiled>(
  taskOf: () => Task<Node>,
  compile: () => Result,
): Result {
  if (!memories) return compile();
  const task = taskOf();
  const key = isAnew(task.place) ? null : keyOf(task);
  if (key === null) return compile();

  let found: { result: Compiled | Refusal; memory: Memory | null } | undefined;
  for (const memory of memories.get(key) ?? []) {
    const result = replay(memory, task);
    found = result ? { result, memory } : undefined;
    if (found) break;
  }
  recallCounts[found ? "recalled" : "compiled"]++;
  const { result, memory } = found ?? record(task, compile);
  if (memory) keep(memories, key, memory);
  if (result instanceof Refusal) throw result;
  return result as Result;
}
