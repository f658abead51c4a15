import type { Collection, Db, UUID } from 'mongodb';
import { extended } from '../../common/extended.ts';
import type { Head } from '../../tree/db/store.ts';
import { lookupKeys } from '../../tree/model/lookup-keys.ts';
import type { Folder, Properties, Variant } from '../../tree/model/model.ts';
import { approximateBytes } from '../../tree/model/sizes.ts';
import type { Chunk } from '../journal-chunks.ts';
import { storedParent } from '../queries.ts';

export const HEAD = 'head';

/** The index of children by kind. A folder's document has no `kind`, which the index holds as `null`. */
export const BY_KIND = { kind: 1, parentId: 1, position: 1 } as const;

/** Each transaction writes this document first, which makes it the write lock. */
export interface HeadDocument extends Head {
  _id: typeof HEAD;
  format: number;
  turn: number;
}

/** Properties are JSON text, because MongoDB gives some keys and values a meaning of its own. */
export interface FolderDocument extends Omit<Folder, 'id' | 'parentId' | 'shared' | 'variants'> {
  _id: string;
  parentId: string;
  shared?: string;
  variants: (Omit<Variant, 'properties'> & { properties?: string })[];
  keys?: string[];
  /** The approximate size of a folder above `SMALL_BYTES`. */
  bytes?: number;
}

export interface Collections {
  head: Collection<HeadDocument>;
  folders: Collection<FolderDocument>;
  associations: Collection<{ folderId: string; ref: string; key: string; position?: string; rank?: number }>;
  journal: Collection<{ _id: number } & Omit<Chunk, 'seq'>>;
  records: Collection<{ _id: string; revision: string; json: string }>;
  /** Each writing process's heartbeats, by its session's id. `heldAt` is its last one from inside a long transaction. */
  writers: Collection<{ _id: UUID; seenAt: Date; heldAt?: Date }>;
}

export function collectionsOf(db: Db): Collections {
  return {
    head: db.collection('head'),
    folders: db.collection('folders'),
    associations: db.collection('associations'),
    journal: db.collection('journal'),
    records: db.collection('records'),
    writers: db.collection('writers'),
  };
}

export const BY_POSITION = { folderId: 1, position: 1, ref: 1, key: 1 } as const;

export const recordId = (kind: string, id: string): string => `${kind}/${id}`;

export const SMALL_BYTES = 4096;

export function toDocument(folder: Folder): FolderDocument {
  const bytes = approximateBytes(folder);
  return {
    _id: folder.id,
    parentId: storedParent(folder.parentId),
    name: folder.name,
    type: folder.type,
    kind: folder.kind,
    externalId: folder.externalId,
    position: folder.position,
    version: folder.version,
    height: folder.height,
    variants: folder.variants.map((variant) => ({ ...variant, properties: toText(variant.properties) })),
    shared: toText(folder.shared),
    associationCount: folder.associationCount,
    formerAddresses: folder.formerAddresses,
    createdAt: folder.createdAt,
    updatedAt: folder.updatedAt,
    createdSeq: folder.createdSeq,
    formerExternalIds: folder.formerExternalIds,
    schedules: folder.schedules,
    keys: lookupKeys(folder),
    bytes: bytes > SMALL_BYTES ? bytes : undefined,
  };
}

export function toFolder(document: FolderDocument): Folder {
  return {
    id: document._id,
    parentId: document.parentId || null,
    name: document.name,
    type: document.type,
    ...(document.kind && { kind: document.kind }),
    externalId: document.externalId,
    position: document.position,
    version: document.version,
    height: document.height,
    variants: document.variants.map((variant) => extended(variant, { properties: fromText(variant.properties) })),
    shared: fromText(document.shared),
    associationCount: document.associationCount,
    formerAddresses: document.formerAddresses,
    createdAt: document.createdAt,
    updatedAt: document.updatedAt,
    ...(document.formerExternalIds && { formerExternalIds: document.formerExternalIds }),
    ...(document.schedules && { schedules: document.schedules }),
    ...(document.createdSeq !== undefined && { createdSeq: document.createdSeq }),
  };
}

function toText(properties: Properties): string | undefined {
  return Object.keys(properties).length > 0 ? JSON.stringify(properties) : undefined;
}

function fromText(text: string | undefined): Properties {
  return text ? JSON.parse(text) : {};
}
