import type { Change } from '../model/model.ts';
import type { Reader } from './reader.ts';
import type { Head } from './store.ts';

/** Past this many changes, making a value anew costs less than reading them. */
const MAX_BEHIND = 10_000;

/** A value that was derived from the tree as of one commit. */
export interface Derived<T> {
  readonly head: Head;
  readonly value: Promise<T>;
}

export interface Derivation<T> {
  make(reader: Reader): Promise<T>;
  /** The value after these changes. It must leave `before` as it is, since readers of older snapshots hold that. */
  update(reader: Reader, before: T, changes: readonly Change[]): Promise<T>;
}

/** A derived value as of the reader's snapshot: `known` itself, `known` brought up to date, or a new one. */
export function followJournal<T>(reader: Reader, known: Derived<T> | undefined, derivation: Derivation<T>): Derived<T> {
  const { head } = reader;
  if (known?.head.commitId === head.commitId) return known;
  const derive = async (): Promise<T> => {
    const from = known?.head.seq ?? -1;
    const canFollow = from >= head.trimmedSeq && from <= head.seq && head.seq - from <= MAX_BEHIND;
    const before = canFollow ? await known?.value.catch(() => undefined) : undefined;
    if (before === undefined) return derivation.make(reader);
    const changes: Change[] = [];
    for await (const batch of reader.changesAfter(from)) changes.push(...batch);
    return derivation.update(reader, before, changes);
  };
  const derived = { head, value: derive() };
  // A failure is not kept for the commit, so that the next read tries again.
  derived.value.catch(() => {
    derived.head = { ...head, commitId: '' };
  });
  return derived;
}
