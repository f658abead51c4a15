import { LRUCache } from 'lru-cache';
import { UNSPACED } from '../../text/tokens.ts';
import { bodyMarkOf } from '../document/body.ts';
import type { Engine, EngineBackend } from '../engine/engine.ts';
import type { Generation, IndexOperation, Indices } from '../engine/indices.ts';
import { Vocabulary } from './vocabulary.ts';

/**
 * How an engine keeps a generation's vocabulary: as numbered chunks of words, without gaps, that never change. It fails
 * as `Indices` does.
 */
export interface WordLog {
  /** Up to `count` chunks from this number on, whether or not the index was refreshed. */
  read(generation: Generation, from: number, count: number): Promise<string[]>;
  /** Durably adds a chunk. False when another writer has taken the number. */
  append(generation: Generation, number: number, chunk: string): Promise<boolean>;
}

const CHUNK_WORDS = 4096;
const MAX_CHUNKS_AT_ONCE = 128;
/** Documents may become visible while the position waits for a large subtree, so the log is also read this often. */
const STALE_MS = 1000;

/** The terms of a field that are words of a script with spaces. Derived terms start with a mark, which is no letter. */
const PLAIN_WORDS = new RegExp(`(?<![^ ])(?!${UNSPACED})\\p{L}[^ ]*`, 'gu');

/** One process's copy of a generation's log. */
class Replica {
  vocabulary = new Vocabulary();
  #chunks = 0;
  /** The last append found its number taken, or got no answer. */
  #mayBeBehind = false;
  #readAt = { position: -1, time: 0 };
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly log: WordLog,
    private readonly generation: Generation,
  ) {}

  async at(position: number): Promise<Vocabulary> {
    const isCurrent = (): boolean => position <= this.#readAt.position && Date.now() - this.#readAt.time < STALE_MS;
    if (!isCurrent()) {
      await this.#inTurn(async () => {
        if (isCurrent()) return;
        await this.#read();
        this.#readAt = { position, time: Date.now() };
      });
    }
    return this.vocabulary;
  }

  /** Resolves once the log has every word of these documents. */
  async record(operations: readonly IndexOperation[]): Promise<void> {
    const lines = new Set(operations.flatMap(({ document }) => Object.values(document?.search.words ?? {})));
    const fresh = new Set<string>();
    for (const line of this.vocabulary.isFull ? [] : lines) {
      for (const word of line.match(PLAIN_WORDS) ?? []) if (!this.vocabulary.has(word)) fresh.add(word);
    }
    for (const field of new Set(operations.flatMap(({ document }) => Object.keys(document?.search.words ?? {})))) {
      const mark = bodyMarkOf(field);
      if (mark && !this.vocabulary.has(mark)) fresh.add(mark);
    }
    const words = [...fresh];
    for (let at = 0; at < words.length; at += CHUNK_WORDS)
      await this.#inTurn(() => this.#append(words.slice(at, at + CHUNK_WORDS)));
  }

  /** Each request that succeeds is progress, so a connection that loses answers cannot hold it in a loop. */
  async #append(words: readonly string[]): Promise<void> {
    for (;;) {
      if (this.#mayBeBehind) await this.#read();
      const fresh = words.filter((word) => !this.vocabulary.has(word));
      if (fresh.length === 0 || this.vocabulary.isFull) return;
      const chunk = fresh.join(' ');
      this.#mayBeBehind = true;
      if (!(await this.log.append(this.generation, this.#chunks, chunk))) continue;
      this.#mayBeBehind = false;
      return this.#take([chunk]);
    }
  }

  async #read(): Promise<void> {
    for (let count = 4; ; count = Math.min(4 * count, MAX_CHUNKS_AT_ONCE)) {
      const chunks = await this.log.read(this.generation, this.#chunks, count);
      this.#take(chunks);
      if (chunks.length === count) continue;
      this.#mayBeBehind = false;
      return;
    }
  }

  #take(chunks: readonly string[]): void {
    this.vocabulary.add(chunks.flatMap((chunk) => chunk.split(' ')));
    this.#chunks += chunks.length;
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }
}

/** Makes every write to a back end also keep its generation's vocabulary. */
export function withVocabularies({ wordLog, ...backend }: EngineBackend): Engine {
  // The live generation, and the one that is being built.
  const replicas = new LRUCache<string, Replica>({ max: 2 });
  const replicaOf = (generation: Generation): Replica => {
    const replica = replicas.get(generation.id) ?? new Replica(wordLog, generation);
    replicas.set(generation.id, replica);
    return replica;
  };
  const write: Indices['write'] = async (generation, checkpoint, operations, refresh) => {
    const [words, documents] = await Promise.allSettled([
      replicaOf(generation).record(operations),
      backend.indices.write(generation, checkpoint, operations, refresh),
    ]);
    if (documents.status === 'rejected') throw documents.reason;
    if (words.status === 'rejected') throw words.reason;
    return documents.value;
  };
  const indices = new Proxy(backend.indices, {
    get: (target, name: keyof Indices) => (name === 'write' ? write : target[name]?.bind(target)),
  });
  return { ...backend, indices, vocabulary: (generation) => replicaOf(generation).at(generation.position) };
}
