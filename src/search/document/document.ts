import type { Json, Properties } from '../../tree/model/model.ts';
import type { FileKey, HitKind } from '../requests.ts';

/** A folder or an item at one point, as the index holds it. A field that is `undefined` is left out of its JSON. */
export interface FolderDocument {
  readonly id: string;
  /** Left out for a folder. */
  readonly kind?: 'file' | 'record';
  readonly parentId?: string;
  /** From the root down to the parent. */
  readonly ancestorIds: readonly string[];
  /** Of an item: its home and the folders that link it; and those with all their ancestors. */
  readonly folderIds?: readonly string[];
  readonly underIds?: readonly string[];
  /** 1 for a root. */
  readonly depth: number;
  readonly name: string;
  readonly path: string;
  readonly title: string;
  readonly titlePath: string;
  readonly aliases?: readonly string[];
  readonly type: string;
  readonly externalId?: string;
  /** The folder has no variant of its own at this point. */
  readonly fallback: boolean;
  readonly associations?: readonly string[];
  readonly properties?: Properties;
  /** The properties that have their own Elasticsearch mapping. */
  readonly mapped?: Readonly<Record<string, Json>>;
  readonly file?: FileFields;
  readonly updatedAt: string;
  readonly search: SearchFields;
}

/** What a file is filtered, counted and sorted by. */
export type FileFields = { readonly [Key in FileKey]?: string | number | string[] };

/** `title`, `aliases`, `ancestors`, `text1`, `text2`, … for the properties of each weight, and the `BODY_FIELDS`. */
export type TextField = string;

/** What is analysed in Node, so that every engine matches and ranks alike. Not a public format. */
export interface SearchFields {
  readonly kind: HitKind;
  /** Each field's terms with spaces between them, as `fieldText` makes them. */
  readonly words: Readonly<Record<TextField, string>>;
  /** The title and each alias as one term: see `titleKeys`. */
  readonly keys: readonly string[];
  /** The `wordsKey` of the parent's title. */
  readonly parentKey?: string;
  /** Breaks ties: the short title first, then the shallow folder. */
  readonly order: number;
  readonly sortKey: string;
  /** Of a folder: for each depth down to its own, the id of the folder that it lies in, or is. */
  readonly levels?: Readonly<Record<number, string>>;
  /** Of an item, which may lie in several folders at one depth: each of `underIds` as a `branchOf` its parent. */
  readonly branches?: readonly string[];
  /** By `fieldKey`: each property's values as text, and as text that sorts. Also the `RESERVED_KEYS`. */
  readonly values?: Readonly<Record<string, readonly string[]>>;
  readonly ranks?: Readonly<Record<string, readonly string[]>>;
  /** Of all the other fields here, which an engine indexes and does not store. */
  readonly checksum: number;
}

export function branchOf(parentId: string | null, id: string): string {
  return `${parentId ?? ''}/${id}`;
}

/** A document as an engine gives it back. */
export type StoredFields = Omit<FolderDocument, 'search'> & { readonly search: Pick<SearchFields, 'checksum'> };

export function storedFields(document: StoredFields): StoredFields {
  return { ...document, search: { checksum: document.search?.checksum } };
}
