/**
 * Keeps compiled UDFs between the edits of a file.
 *
 * A compilation depends on the code that it reads, and on the answers to what it asks of the rest
 * of the project: what a name stands for, whether that may change, which types the calls pass. So
 * each query is noted with its answer, and an answer's nodes with their text. A result is used
 * again only if the same queries, put to the project as it is now, all get the same answers.
 */

import { createHash } from "node:crypto";
import type { Creator } from "../creator.js";
import { type Place, Refusal } from "../refusal.js";
import type { Target } from "../target.js";
import { Notes } from "../terms/notes.js";
import { subterms } from "../terms/term.js";
import { type Address, Uncacheable, type Encoded, Encoder, type Syntax } from "./encoder.js";

const MOST_KEYS = 600;
/** UDFs with one text may differ in their types, or in the constants that they read. */
const MOST_PER_KEY = 6;

type Query = (...args: never[]) => unknown;

interface Dependency {
  readonly query: Query;
  readonly args: Encoded;
  readonly answer: string;
}

/** A creator, and any plain data and nodes that go with it. */
interface Compiled {
  readonly creator: Creator;
}

interface Entry {
  readonly given: string;
  readonly dependencies: readonly Dependency[];
  readonly outcome:
    | { readonly creator: Creator; readonly rest: Encoded }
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
  /** The objects that queries are put to. */
  readonly subjects: readonly object[];
  /** All that it uses without asking. */
  readonly given: unknown;
}

class Recording {
  readonly dependencies: Dependency[] = [];
  /** False once it has met something that can't be described. */
  isWhole = true;
  private readonly asked = new Map<Query, Set<string>>();

  constructor(private readonly encoder: Encoder<object>) {}

  note(query: Query, given: readonly unknown[], answer: unknown): void {
    try {
      const args = this.encoder.encode(given);
      const [asked, key] = [this.asked.get(query) ?? new Set<string>(), JSON.stringify(args)];
      if (asked.has(key)) return;
      this.asked.set(query, asked.add(key));
      this.dependencies.push({ query, args, answer: this.encoder.describe(answer) });
    } catch {
      this.isWhole = false;
    }
  }
}

/** The least recently used come first. Null where nothing is kept, as in `check`. */
let cache: Map<string, Entry[]> | null = null;
let recording: Recording | null = null;
let isAnew: (place: Place) => boolean = () => false;

export const cacheCounts = { hits: 0, misses: 0 };

export function keepCompiledUdfs(): void {
  cache ??= new Map();
}

/** Gives a function that keeps compiled UDFs from each piece of work that it runs to the next. */
export function keeperOfCompiledUdfs(): <Result>(work: () => Result) => Result {
  const own = new Map<string, Entry[]>();
  return (work) => {
    const earlier = cache;
    cache = own;
    try {
      return work();
    } finally {
      cache = earlier;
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
export function query<Args extends unknown[], Answer>(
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

const read = query((subject: object, key: string): unknown => Reflect.get(subject, key));
const call = query((subject: object, key: string, ...args: unknown[]): unknown =>
  Reflect.apply(Reflect.get(subject, key) as Query, subject, args),
);

/** The same object, on which each read of a property and each call of a method is a query. */
export function tracked<Subject extends object>(subject: Subject): Subject {
  if (!cache) return subject;
  const proxy = new Proxy(subject, {
    get: (_, key: string) =>
      typeof Reflect.get(subject, key) === "function"
        ? (...args: unknown[]) => call(subject, key, ...args)
        : read(subject, key),
  });
  subjects.set(proxy, subject);
  return proxy;
}

function described<Node extends object>(encoder: Encoder<Node>, value: unknown): string | null {
  try {
    return encoder.describe(value);
  } catch (error) {
    if (error instanceof Uncacheable) return null;
    throw error;
  }
}

const targetKeys = new WeakMap<Target, string>();

function keyOf<Node extends object>({ syntax, target, place, key }: Task<Node>): string | null {
  const known = targetKeys.get(target) ?? described(new Encoder(syntax, []), target);
  if (known === null) return null;
  targetKeys.set(target, known);
  return createHash("sha256")
    .update(JSON.stringify([known, place.path, key]))
    .digest("base64");
}

/** The outcome in terms of the present trees, or null if anything that it rests on has changed. */
function revalidate<Node extends object>(
  entry: Entry,
  task: Task<Node>,
): Compiled | Refusal | null {
  const encoder = new Encoder(task.syntax, task.subjects);
  const isSame = ({ query: ask, args, answer }: Dependency): boolean =>
    encoder.describe(ask(...(encoder.decode(args) as never[]))) === answer;
  try {
    if (encoder.describe(task.given) !== entry.given || !entry.dependencies.every(isSame))
      return null;
    const { outcome } = entry;
    if ("refusal" in outcome) {
      return new Refusal(outcome.refusal, outcome.address && encoder.placeAt(outcome.address));
    }
    return { ...(encoder.decode(outcome.rest) as object), creator: outcome.creator };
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

function outcomeOf(result: Compiled | Refusal, encoder: Encoder<object>): Entry["outcome"] {
  if (result instanceof Refusal) {
    return { refusal: result.message, address: result.place && encoder.addressOf(result.place) };
  }
  const { creator, ...rest } = result;
  return { creator: withOwnNotes(creator), rest: encoder.encode(rest) };
}

function record<Node extends object>(
  task: Task<Node>,
  compile: () => Compiled,
): { result: Compiled | Refusal; entry: Entry | null } {
  const encoder = new Encoder<object>(task.syntax, task.subjects);
  const given = described(encoder, task.given);
  if (given === null) return { result: compile(), entry: null };
  const [outer, own] = [recording, new Recording(encoder)];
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
    const entry = { given, dependencies: own.dependencies, outcome: outcomeOf(result, encoder) };
    return { result, entry: own.isWhole ? entry : null };
  } catch (error) {
    if (!(error instanceof Uncacheable)) throw error;
    return { result, entry: null };
  }
}

function keep(all: Map<string, Entry[]>, key: string, entry: Entry): void {
  const others = (all.get(key) ?? []).filter((each) => each !== entry);
  all.delete(key);
  all.set(key, [entry, ...others].slice(0, MOST_PER_KEY));
  for (const oldest of all.keys()) {
    if (all.size <= MOST_KEYS) break;
    all.delete(oldest);
  }
}

/** What `compile` gives or throws. A cached creator's comments may have their old offsets. */
export function cached<Node extends object, Result extends Compiled>(
  taskOf: () => Task<Node>,
  compile: () => Result,
): Result {
  if (!cache) return compile();
  const task = taskOf();
  const key = isAnew(task.place) ? null : keyOf(task);
  if (key === null) return compile();

  let found: { result: Compiled | Refusal; entry: Entry | null } | undefined;
  for (const entry of cache.get(key) ?? []) {
    const result = revalidate(entry, task);
    found = result ? { result, entry } : undefined;
    if (found) break;
  }
  cacheCounts[found ? "hits" : "misses"]++;
  const { result, entry } = found ?? record(task, compile);
  if (entry) keep(cache, key, entry);
  if (result instanceof Refusal) throw result;
  return result as Result;
}
