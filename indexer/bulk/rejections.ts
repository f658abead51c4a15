import type { Space } from '../../src/dimensions/space.ts';
import type { DocumentKey, Failure } from '../../src/search/engine/indices.ts';
import type { Records } from '../../src/tree/db/store.ts';
import type { RejectedDocument } from '../responses.ts';

const REJECTED = 'rejected-document';

export interface Rejection extends DocumentKey {
  readonly reason: string;
  /** The journal position at which the document was last refused. */
  readonly seq: number;
}

/** The documents that the engine refuses to take into one generation. */
export class Rejections {
  /** The ids of the rejections that this process has seen. It spares a look-up for every document written. */
  readonly #known = new Set<string>();

  constructor(
    private readonly records: Records,
    private readonly generationId: string,
  ) {}

  async list(limit: number, after?: DocumentKey): Promise<Rejection[]> {
    const range = {
      after: after ? this.#idOf(after) : `${this.generationId}/`,
      before: `${this.generationId}0`,
      limit,
    };
    const found = await this.records.list<Rejection>(REJECTED, range);
    for (const { id } of found) this.#known.add(id);
    return found.map(({ value }) => value);
  }

  /** Whether this process has seen the document rejected. */
  has(key: DocumentKey): boolean {
    return this.#known.has(this.#idOf(key));
  }

  async describe(space: Space): Promise<RejectedDocument[]> {
    return (await this.list(100)).map(({ id, point, reason }) => ({ folderId: id, dim: space.dimOf(point), reason }));
  }

  /** Records what became of the documents that were written at `seq`. */
  async settle(sent: readonly DocumentKey[], refused: readonly Failure[], seq: number): Promise<void> {
    if (this.#known.size === 0 && refused.length === 0) return;
    const reasons = new Map(refused.map((failure) => [this.#idOf(failure), failure.reason]));
    await Promise.all(
      sent.map(async ({ point, id }) => {
        const recordId = this.#idOf({ point, id });
        const reason = reasons.get(recordId);
        if (reason === undefined && !this.#known.has(recordId)) return;
        const outcome = reason === undefined ? undefined : { point, id, reason, seq };
        const stored = await this.records.update<Rejection>(REJECTED, recordId, (earlier) =>
          earlier && earlier.seq > seq ? earlier : outcome,
        );
        this.#known[stored ? 'add' : 'delete'](recordId);
      }),
    );
  }

  async clear(): Promise<void> {
    for (let page = await this.list(100); page.length > 0; page = await this.list(100)) {
      await this.settle(page, [], Number.POSITIVE_INFINITY);
    }
  }

  #idOf({ id, point }: DocumentKey): string {
    return `${this.generationId}/${id}/${point}`;
  }
}
