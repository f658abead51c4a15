import { newId } from '../../common/ids.ts';
import { codeOf, guarded } from '../../mongo/failures.ts';
import { cut, type RecordRange, type Records, type Slice } from '../../tree/db/store.ts';
import { type Collections, recordId } from './collections.ts';
import { readSlice } from './read-slice.ts';

const DUPLICATE_KEY = 11000;
const COMMITTED = { readConcern: { level: 'majority' } } as const;

export class MongoRecords implements Records {
  constructor(private readonly records: Collections['records']) {}

  async get<T>(kind: string, id: string): Promise<T | undefined> {
    const found = await guarded(this.records.findOne({ _id: recordId(kind, id) }, COMMITTED));
    return found ? JSON.parse(found.json) : undefined;
  }

  async list<T>(
    kind: string,
    { after = '', before, containing, descending, limit, isBounded }: RecordRange = {},
  ): Promise<Slice<{ id: string; value: T }>> {
    const range = { $gt: recordId(kind, after), $lt: recordId(kind, before ?? '\u{10FFFF}') };
    const $expr = containing ? { $gte: [{ $indexOfBytes: ['$json', { $literal: containing }] }, 0] } : undefined;
    const cursor = this.records.find(
      { _id: range, $expr },
      { ...COMMITTED, sort: { _id: descending ? -1 : 1 }, limit },
    );
    const found = await guarded(readSlice(cursor, ({ json }) => (isBounded ? json.length : 0)));
    return cut(
      found.map(({ _id, json }) => ({ id: _id.slice(kind.length + 1), value: JSON.parse(json) })),
      found.isCut,
    );
  }

  async update<T>(kind: string, id: string, change: (value: T | undefined) => T | undefined): Promise<T | undefined> {
    const _id = recordId(kind, id);
    for (;;) {
      const found = await guarded(this.records.findOne({ _id }, COMMITTED));
      const before: T | undefined = found ? JSON.parse(found.json) : undefined;
      const after = change(before);
      if (after === before || (await guarded(this.#swap(_id, found?.revision, after)))) return after;
    }
  }

  /** False when the record is no longer at that revision. */
  async #swap(_id: string, revision: string | undefined, value: unknown): Promise<boolean> {
    if (value === undefined) return (await this.records.deleteOne({ _id, revision })).deletedCount > 0;
    const next = { revision: newId(), json: JSON.stringify(value) };
    if (revision !== undefined) return (await this.records.replaceOne({ _id, revision }, next)).matchedCount > 0;
    try {
      await this.records.insertOne({ _id, ...next });
      return true;
    } catch (error) {
      if (codeOf(error) === DUPLICATE_KEY) return false;
      throw error;
    }
  }
}
