import type { ClientSession, Document, Filter, FindOptions } from 'mongodb';
import { FoldexError } from '../../common/errors.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import {
  type AssociationQuery,
  type ChildLabels,
  type ChildQuery,
  cut,
  type Head,
  type Slice,
  type Snapshot,
} from '../../tree/db/store.ts';
import type { NodeKind } from '../../tree/model/kinds.ts';
import type { Association, Change, Folder } from '../../tree/model/model.ts';
import { CHUNK_CHANGES, pickChanges } from '../journal-chunks.ts';
import { requireKnownFormat } from '../migrate.ts';
import { childrenInRanges, cutIntoRanges, storedParent, toAssociation } from '../queries.ts';
import { type LabelPack, PACK_STAGE, unpackLabels } from './child-labels.ts';
import {
  BY_KIND,
  BY_POSITION,
  type Collections,
  type FolderDocument,
  type HeadDocument,
  recordId,
  toFolder,
} from './collections.ts';
import { pathStages, STEPS_A_PIPELINE } from './path-stages.ts';
import { readSlice } from './read-slice.ts';

const BY_FOLDER = { folderId: 1, ref: 1, key: 1 } as const;
const BY_REF = { ref: 1, folderId: 1, key: 1 } as const;
const BY_PLACE = { parentId: 1, position: 1 } as const;

/** Leaves out a folder's look-up keys, which can be derived: decoding is most of the cost of a read. */
const LEAN = { projection: { keys: 0 } } as const;

/** `$graphLookup` fails when what it has visited exceeds 100 MB, so it visits only this many folders, all small. */
const MAX_VISITED = 6000;

/** Sends one query. */
export type Send = <T>(query: () => Promise<T>) => Promise<T>;

/** Reads through a session that has a snapshot, or a transaction, open. */
export class MongoSnapshot implements Snapshot {
  readonly head: Head;
  /** MongoDB's first batch has 101 documents unless it is told more, and each further one is a round trip. */
  readonly #options: { session: ClientSession; batchSize: number };

  constructor(
    private readonly db: Collections,
    session: ClientSession,
    document: HeadDocument | null,
    private readonly send: Send,
  ) {
    if (!document)
      throw new FoldexError('store_unavailable', 'The database has been emptied. Restore it, or restart Foldex.');
    const { storeId, seq, trimmedSeq, commitId, settingsId, format } = document;
    requireKnownFormat(format);
    this.head = { storeId, seq, trimmedSeq, commitId, settingsId };
    this.#options = { session, batchSize: 100_000 };
  }

  folders(ids: readonly string[]): Promise<Folder[]> {
    return this.#folders({ _id: oneOf(ids) });
  }

  async withAncestors(ids: readonly string[]): Promise<Folder[]> {
    const lookup = {
      from: 'folders',
      startWith: { $literal: ids },
      connectFromField: 'parentId',
      connectToField: '_id',
      as: 'found',
      maxDepth: Math.max(0, Math.floor(MAX_VISITED / (ids.length || 1)) - 1),
      restrictSearchWithMatch: { bytes: { $exists: false } },
    };
    const stages = [{ $graphLookup: lookup }, { $unwind: '$found' }, { $replaceWith: '$found' }, { $unset: 'keys' }];
    const small = (await this.#fromOneDocument<FolderDocument>(stages)).map(toFolder);
    const found = new Set(small.map(({ id }) => id));
    const rest = ids.filter((id) => !found.has(id));
    return rest.length > 0 ? [...small, ...(await this.folders(rest))] : small;
  }

  find(keys: readonly string[]): Promise<Folder[]> {
    return this.#folders({ keys: oneOf(keys) });
  }

  async idsWithKey(key: string, limit?: number): Promise<string[]> {
    const options = { ...this.#options, limit, projection: { _id: 1 } };
    return (await this.send(() => this.db.folders.find({ keys: key }, options).toArray())).map(({ _id }) => _id);
  }

  async idsAlong(names: readonly string[]): Promise<string[]> {
    const ids: string[] = [];
    for (let at = 0; at < names.length && ids.length === at; at += STEPS_A_PIPELINE) {
      const stages = pathStages(ids.at(-1) ?? null, names.slice(at, at + STEPS_A_PIPELINE));
      const [path] = await this.#fromOneDocument<{ ids: (string | null)[] }>(stages);
      ids.push(...(path?.ids.filter((id) => id !== null) ?? []));
    }
    return ids;
  }

  children(query: ChildQuery): Promise<Slice<Folder>> {
    const direction = query.descending ? -1 : 1;
    return childrenInRanges(query, (parents, position, limit, kind) =>
      this.#slice(
        {
          parentId: oneOf(parents),
          position: position === undefined ? undefined : { [query.descending ? '$lt' : '$gt']: position },
          ...hasVariant(query.keys),
          ...ofKinds(kind && [kind]),
        },
        {
          sort: { ...(kind && { kind: direction }), parentId: direction, position: direction },
          hint: kind ? BY_KIND : BY_PLACE,
          limit,
        },
      ),
    );
  }

  async childLabels(
    parentId: string | null,
    afterPosition: string,
    limit: number,
    kind?: NodeKind,
  ): Promise<ChildLabels[]> {
    const filter = { parentId: storedParent(parentId), position: { $gt: afterPosition }, ...ofKinds(kind && [kind]) };
    const index = kind ? BY_KIND : BY_PLACE;
    const stages = [{ $match: filter }, { $sort: index }, { $limit: limit }, PACK_STAGE];
    const [pack] = await this.send(() =>
      this.db.folders.aggregate<LabelPack>(stages, { ...this.#options, hint: index }).toArray(),
    );
    if (!pack) return [];
    return unpackLabels(pack, async (ids) => {
      const options = { ...this.#options, projection: { 'variants.key': 1, 'variants.title': 1 } };
      const found = await this.send(() => this.db.folders.find({ _id: oneOf(ids) }, options).toArray());
      return new Map(found.map(({ _id, variants }) => [_id, variants]));
    });
  }

  countChildren(parentId: string | null, keys?: readonly VariantKey[], kinds?: readonly NodeKind[]): Promise<number> {
    return this.send(() =>
      this.db.folders.countDocuments(
        { parentId: storedParent(parentId), ...hasVariant(keys), ...ofKinds(kinds) },
        { ...this.#options, hint: kinds ? BY_KIND : BY_PLACE },
      ),
    );
  }

  async parentsAmong(
    ids: readonly string[],
    keys: readonly VariantKey[],
    kinds?: readonly NodeKind[],
  ): Promise<string[]> {
    const firstChild = [
      { $match: { ...hasVariant(keys), ...ofKinds(kinds) } },
      { $limit: 1 },
      { $project: { _id: 1 } },
    ];
    const parents = await this.#fromOneDocument<{ id: string }>([
      { $project: { id: { $literal: ids } } },
      { $unwind: '$id' },
      { $lookup: { from: 'folders', localField: 'id', foreignField: 'parentId', pipeline: firstChild, as: 'child' } },
      { $match: { child: { $ne: [] } } },
    ]);
    return parents.map(({ id }) => id);
  }

  scan(afterId: string, limit: number, ids?: readonly string[]): Promise<Slice<Folder>> {
    return this.#slice({ _id: { $gt: afterId, ...(ids && oneOf(ids)) } }, { sort: { _id: 1 }, limit });
  }

  idRanges(size: number): Promise<{ after: string; count: number }[]> {
    const { folders } = this.db;
    const onlyId = { session: this.#options.session, sort: { _id: 1 }, projection: { _id: 1 } } as const;
    return cutIntoRanges(
      size,
      async (after, skip) =>
        (await this.send(() => folders.findOne({ _id: { $gt: after } }, { ...onlyId, skip })))?._id,
      (after) => this.send(() => folders.countDocuments({ _id: { $gt: after } }, this.#options)),
    );
  }

  async associations(query: AssociationQuery): Promise<Association[]> {
    const { folderIds, ref, refs, isRanked, byPosition, withoutOrder, limit } = query;
    const conditions = [
      folderIds && { folderId: oneOf(folderIds) },
      ref !== undefined && { ref },
      refs && { ref: oneOf(refs) },
      isRanked && { rank: { $gte: 0 } },
      pastAssociation(query),
    ].filter((condition) => !!condition);
    const index = byPosition ? BY_POSITION : ref !== undefined || (refs && !folderIds) ? BY_REF : BY_FOLDER;
    const projection = withoutOrder ? { _id: 0, ...BY_REF } : { _id: 0 };
    const options = { ...this.#options, sort: index, hint: index, limit, projection };
    const found = await this.send(() => this.db.associations.find({ $and: conditions }, options).toArray());
    return found.map(({ folderId, ref, key, position, rank }) => toAssociation(folderId, ref, key, position, rank));
  }

  async changes(afterSeq: number, limit: number, folderId?: string): Promise<Change[]> {
    const start = Math.max(afterSeq, this.head.trimmedSeq);
    if (start >= this.head.seq) return [];
    const filter = folderId
      ? { folderIds: folderId, _id: { $gt: start } }
      : { _id: { $gt: start, $lte: start + limit + CHUNK_CHANGES } };
    const options = {
      ...this.#options,
      sort: { _id: 1 },
      hint: folderId ? { folderIds: 1, _id: 1 } : { _id: 1 },
      limit: limit + 1,
      projection: { changes: 1 },
    } as const;
    const chunks = await this.send(() =>
      readSlice(this.db.journal.find(filter, options), ({ changes }) => changes.length),
    );
    return pickChanges(
      chunks.flatMap(({ changes }): Change[] => JSON.parse(changes)),
      afterSeq,
      limit,
      folderId,
    );
  }

  async record(kind: string, id: string): Promise<unknown> {
    const found = await this.send(() =>
      this.db.records.findOne({ _id: recordId(kind, id) }, { session: this.#options.session }),
    );
    return found ? JSON.parse(found.json) : undefined;
  }

  async records(kind: string, ids: readonly string[]): Promise<Map<string, unknown>> {
    const filter = { _id: oneOf(ids.map((id) => recordId(kind, id))) };
    const found = await this.send(() => this.db.records.find(filter, this.#options).toArray());
    return new Map(found.map(({ _id, json }) => [_id.slice(recordId(kind, '').length), JSON.parse(json)]));
  }

  async #slice(filter: Filter<FolderDocument>, options: FindOptions): Promise<Slice<Folder>> {
    const found = await this.send(() =>
      readSlice(this.db.folders.find(filter, { ...this.#options, ...LEAN, ...options }), ({ bytes = 0 }) => bytes),
    );
    return cut(found.map(toFolder), found.isCut);
  }

  async #folders(filter: Filter<FolderDocument>): Promise<Folder[]> {
    return (await this.send(() => this.db.folders.find(filter, { ...this.#options, ...LEAN }).toArray())).map(toFolder);
  }

  /** A pipeline needs a document to start from, and the head is the one that always exists. */
  #fromOneDocument<T extends Document>(stages: Document[]): Promise<T[]> {
    return this.send(() => this.db.head.aggregate<T>(stages, this.#options).toArray());
  }
}

function pastAssociation({ folderIds, byPosition, after }: AssociationQuery): Document | undefined {
  if (!after) return undefined;
  const { folderId, ref, position = '' } = after;
  if (byPosition) return { position: { $gte: position }, $nor: [{ position, ref: { $lte: ref } }] };
  if (folderIds?.length === 1 && folderIds[0] === folderId) return { ref: { $gt: ref } };
  return { folderId: { $gte: folderId }, $nor: [{ folderId, ref: { $lte: ref } }] };
}

function oneOf(values: readonly string[]): { $in: string[] } {
  return { $in: values as string[] };
}

function hasVariant(keys: readonly VariantKey[] | undefined): Document {
  return keys ? { 'variants.key': oneOf(keys) } : {};
}

function ofKinds(kinds: readonly NodeKind[] | undefined): Document {
  return kinds ? { kind: { $in: kinds.map((kind) => (kind === 'folder' ? null : kind)) } } : {};
}
