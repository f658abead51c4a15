import { setImmediate } from 'node:timers/promises';
import { FoldexError, hasCode } from '../../common/errors.ts';
import { newId } from '../../common/ids.ts';
import type { Schema } from '../../schema/schema.ts';
import { isItem } from '../model/kinds.ts';
import type { Caller } from '../permissions/caller.ts';
import { TreeCache } from './cache.ts';
import { Loader } from './loader.ts';
import type { Commit, Snapshot, Store } from './store.ts';
import { Transaction } from './transaction.ts';
import { STEP_BYTES, WriteSet } from './write-set.ts';

const GROUP_SIZE = 128;
/** A group takes no further command once it has written this many folders and associations. */
const GROUP_WRITES = 2000;
const WAITING_LIMIT = 5000;

export interface Written<T> {
  value: T;
  /** The journal position that includes this write. */
  seq: number;
}

export interface Command<T = unknown> {
  caller: Caller;
  run(tx: Transaction): Promise<T>;
  /** Marks a large command, which fetches what it needs in bulk and is left out of the prefetching rehearsal. */
  bulk?: boolean;
}

interface Waiting extends Command {
  resolve(written: Written<unknown>): void;
  reject(error: unknown): void;
}

/** Runs all waiting commands in one transaction, one after the other. A refused command fails alone. */
export class GroupCommit {
  #waiting: Waiting[] = [];
  #draining: Promise<void> | undefined;
  /** How many of the waiting commands commit one by one, because the store refused them as a group. */
  #suspects = 0;
  #cache = new TreeCache('');

  constructor(
    private readonly store: Store,
    private readonly schemaOf: (snapshot: Snapshot) => Promise<Schema>,
    private readonly prepared: (commit: Commit) => void,
    private readonly committed: (commit: Commit, commands: number) => void,
  ) {}

  run<T>(command: Command<T>): Promise<Written<T>> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= WAITING_LIMIT) {
        throw new FoldexError('overloaded', 'Too many writes are waiting. Try again shortly.');
      }
      this.#waiting.push({ resolve: resolve as Waiting['resolve'], reject, ...command });
      this.#draining ??= this.#drain();
    });
  }

  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      await setImmediate();
      await this.#commitGroup();
    }
    this.#draining = undefined;
  }

  async #commitGroup(): Promise<void> {
    let answers: (() => void)[] = [];
    let commit = null as Commit | null;
    try {
      await this.store.write(async (snapshot) => {
        // The group is chosen inside the lock, so that it includes the commands that arrived during the wait.
        const group = this.#waiting.slice(0, this.#suspects > 0 ? 1 : GROUP_SIZE);
        ({ answers, commit } = await this.#prepare(snapshot, group));
        if (commit) this.prepared(commit);
        return commit;
      });
    } catch (error) {
      // An unreachable store fails all who wait, rather than letting each group time out in turn.
      if (hasCode(error, 'store_unavailable', 'store_unusable'))
        for (const { reject } of this.#take(this.#waiting.length)) reject(error);
      else if (answers.length > 1) this.#suspects = answers.length;
      else this.#take(1)[0]?.reject(error);
      return;
    }
    this.#take(answers.length);
    for (const answer of answers) answer();
    if (!commit) return;
    this.#advanceCache(commit);
    this.committed(commit, answers.length);
  }

  #take(count: number): Waiting[] {
    this.#suspects = Math.max(0, this.#suspects - count);
    return this.#waiting.splice(0, count);
  }

  async #prepare(snapshot: Snapshot, group: Waiting[]): Promise<{ answers: (() => void)[]; commit: Commit | null }> {
    const { head } = snapshot;
    if (this.#cache.commitId !== head.commitId) this.#cache = new TreeCache(head.commitId);
    const loader = new Loader(snapshot, this.#cache);
    const schema = await this.schemaOf(snapshot);

    // A rehearsal runs the commands side by side and throws their writes away. Their look-ups then share a few
    // queries, and the real run finds them in the cache instead of waiting for the store once for each command.
    const rehearsed = group.filter(({ bulk }) => !bulk);
    if (rehearsed.length > 2) {
      await Promise.allSettled(
        rehearsed.map(async ({ run, caller }) => run(new Transaction(loader, new WriteSet(head, schema), caller))),
      );
    }

    const writeSet = new WriteSet(head, schema);
    const answers: (() => void)[] = [];
    for (const { run, caller, resolve, reject } of group) {
      if (writeSet.folders.size + writeSet.associations.size >= GROUP_WRITES || writeSet.bytes >= STEP_BYTES) break;
      try {
        const written = {
          value: await writeSet.attempt(() => run(new Transaction(loader, writeSet, caller))),
          seq: writeSet.seq,
        };
        answers.push(() => resolve(written));
      } catch (error) {
        answers.push(() => reject(error));
      }
    }
    return { answers, commit: writeSet.toCommit(newId()) };
  }

  #advanceCache({ head, inserted, replaced, purged }: Commit): void {
    const { folders } = this.#cache;
    for (const folder of replaced) folders.set(folder.id, folder);
    // The new items of an import are not read again, and keeping them would only burden the garbage collector.
    for (const folder of inserted)
      if (isItem(folder) && inserted.length > GROUP_SIZE) folders.delete(folder.id);
      else folders.set(folder.id, folder);
    for (const id of purged) folders.set(id, null);
    this.#cache = new TreeCache(head.commitId, folders);
  }
}
