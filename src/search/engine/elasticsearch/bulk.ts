import type { Client, estypes } from '@elastic/elasticsearch';
import {
  type Checkpoint,
  type DocumentKey,
  type Failure,
  type Generation,
  IndexMissing,
  type IndexOperation,
} from '../indices.ts';
import { PATIENT, statusOf } from './client.ts';
import { documentsAlias } from './index-names.ts';

/** Elasticsearch forgets a deleted document's version after a minute, so this is written in its place. */
export const TOMBSTONE = { deleted: true } as const;

/** The id of the tombstone that holds an index's highest mark. It travels with every request that writes there. */
export const MARK_ID = '~mark';

const MAX_BYTES = 5 * 1024 * 1024;
/** In UTF-8, of a UTF-16 code unit. */
const MAX_BYTES_OF_A_UNIT = 3;
const TOMBSTONE_SOURCE = JSON.stringify(TOMBSTONE);

interface Item extends DocumentKey {
  readonly lines: string;
}

export interface BulkWrite {
  readonly prefix: string;
  readonly generation: Generation;
  readonly mark: Checkpoint;
  readonly refresh: boolean;
}

/** Sends entries in requests of bounded size, and checks the answer for each. */
export async function writeBulk(
  client: Client,
  write: BulkWrite,
  entries: readonly IndexOperation[],
): Promise<Failure[]> {
  const { prefix, generation, mark, refresh } = write;
  const actions = new Map(
    generation.points.map(({ key }) => {
      const index = {
        _index: documentsAlias(prefix, generation, key),
        version: mark.seq,
        version_type: 'external_gte',
      };
      return [key, `{"index":${JSON.stringify(index).slice(0, -1)},"_id":`];
    }),
  );
  const itemOf = (point: string, id: string, source: string): Item => ({
    point,
    id,
    lines: `${actions.get(point)}${JSON.stringify(id)}}}\n${source}\n`,
  });
  const markSource = JSON.stringify({ ...TOMBSTONE, stamp: mark.stamp });

  const send = async (items: Item[]): Promise<Failure[]> => {
    const points = items.length > 0 ? items.map(({ point }) => point) : [...actions.keys()].slice(0, 1);
    const sent = [...[...new Set(points)].map((point) => itemOf(point, MARK_ID, markSource)), ...items];
    try {
      const answer = await client.transport.request<estypes.BulkResponse>(
        {
          method: 'POST',
          path: '/_bulk',
          querystring: { require_alias: true, refresh, filter_path: 'errors,items.*.status,items.*.error' },
          bulkBody: bodyOf(sent) as never,
        },
        PATIENT,
      );
      return failuresOf(generation, sent, answer);
    } catch (error) {
      const [only] = items;
      if (statusOf(error) !== 413 || !only) throw error;
      if (items.length === 1) return [failure(only, 'The document is larger than Elasticsearch accepts.', true)];
      const half = items.length >> 1;
      return [...(await send(items.slice(0, half))), ...(await send(items.slice(half)))];
    }
  };

  const failures: Failure[] = [];
  let items: Item[] = [];
  let bytes = 0;
  for (const { point, id, document } of entries) {
    const item = itemOf(point, id, document ? JSON.stringify(document) : TOMBSTONE_SOURCE);
    const size = item.lines.length * MAX_BYTES_OF_A_UNIT;
    if (items.length > 0 && bytes + size > MAX_BYTES) {
      failures.push(...(await send(items)));
      items = [];
      bytes = 0;
    }
    items.push(item);
    bytes += size;
  }
  return [...failures, ...(await send(items))];
}

/** Encodes each item once, straight into the request. */
function bodyOf(items: readonly Item[]): Buffer {
  const body = Buffer.allocUnsafe(items.reduce((sum, { lines }) => sum + lines.length * MAX_BYTES_OF_A_UNIT, 0));
  let end = 0;
  for (const { lines } of items) end += body.write(lines, end);
  return body.subarray(0, end);
}

function failuresOf(generation: Generation, sent: Item[], answer: estypes.BulkResponse): Failure[] {
  const failures: Failure[] = [];
  const unmarked = new Map<string, string>();
  for (const [at, item] of sent.entries()) {
    const { status = 500, error } = answer.items?.[at]?.index ?? {};
    if (error?.type === 'index_not_found_exception') throw new IndexMissing(generation);
    // A conflict means that a later version is there already.
    const isWritten = status < 300 || status === 409;
    const cause = error?.caused_by?.reason ? ` (${error.caused_by.reason})` : '';
    const reason = isWritten ? unmarked.get(item.point) : `${error?.type ?? status}: ${error?.reason}${cause}`;
    if (reason === undefined) continue;
    if (item.id === MARK_ID) unmarked.set(item.point, reason);
    const isOwnFault = !isWritten && item.id !== MARK_ID && !unmarked.has(item.point);
    const isRefusal = (status === 400 || status === 413) && error?.type !== 'index_closed_exception';
    if (item.id !== MARK_ID || sent.length === 1) failures.push(failure(item, reason, isOwnFault && isRefusal));
  }
  return failures;
}

function failure({ point, id }: DocumentKey, reason: string, permanent: boolean): Failure {
  return { point, id, reason: reason.slice(0, 1000).toWellFormed(), permanent };
}
