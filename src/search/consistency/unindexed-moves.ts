import type { Reader } from '../../tree/db/reader.ts';
import type { Change } from '../../tree/model/model.ts';
import type { GenerationState } from './index-state.ts';

/** A change after which a subtree may be somewhere else than the index says, or nowhere. */
export interface SubtreeChange {
  readonly seq: number;
  readonly folderId: string;
  readonly isMove: boolean;
}

const BATCH = 2000;

/** The displacements that the index has not reached. It reads each journal entry once, however long the index lags. */
export class UnindexedMoves {
  #generationId = '';
  #readUpTo = 0;
  #known: SubtreeChange[] = [];
  #turn: Promise<unknown> = Promise.resolve();

  async since(reader: Reader, live: GenerationState): Promise<SubtreeChange[]> {
    if (live.position >= reader.head.seq) return [];
    const result = this.#turn.then(() => this.#read(reader, live));
    this.#turn = result.catch(() => {});
    return result;
  }

  async #read({ head, snapshot }: Reader, { id, position }: GenerationState): Promise<SubtreeChange[]> {
    // A generation that serves again after a rollback has been caught up, so its position has only grown.
    if (id !== this.#generationId) [this.#generationId, this.#readUpTo, this.#known] = [id, 0, []];
    this.#readUpTo = Math.max(this.#readUpTo, position, head.trimmedSeq);
    this.#known = this.#known.filter(({ seq }) => seq > position);
    while (this.#readUpTo < head.seq) {
      const changes = await snapshot.changes(this.#readUpTo, BATCH);
      for (const change of changes) this.#known.push(...displacementsOf(change));
      this.#readUpTo = changes.at(-1)?.seq ?? head.seq;
      await new Promise(setImmediate);
    }
    return this.#known.filter(({ seq }) => seq <= head.seq);
  }
}

function displacementsOf({ seq, kind, folderId, fields }: Change): SubtreeChange[] {
  const isMove = kind === 'moved' || kind === 'restored';
  const isRemoval =
    kind === 'deleted' || kind === 'purged' || fields.some(({ field, to }) => field === 'title' && to === null);
  return folderId !== null && (isMove || isRemoval) ? [{ seq, folderId, isMove }] : [];
}
