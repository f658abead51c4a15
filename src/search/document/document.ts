import type { Json, Properties } from '../../tree/model/model.ts';

/** A folder at one point, as the index holds it. A field that is `undefined` is left out of its JSON. */
export interface FolderDocument {
  readonly id: string;
  readonly parentId?: string;
  /** From the root down to the parent. */
  readonly ancestorIds: readonly string[];
  /** 1 for a root. */
  readonly depth: number;
  readonly name: string;
  readonly path: string;
  readonly title: string;
  readonly titlePath: string;
  readonly type: string;
  readonly externalId?: string;
  /** The folder has no variant of its own at this point. */
  readonly fallback: boolean;
  readonly associations?: readonly string[];
  readonly properties?: Properties;
  /** The properties that have their own Elasticsearch mapping. */
  readonly mapped?: Readonly<Record<string, Json>>;
  readonly updatedAt: string;
  readonly search: SearchFields;
}

/** `title`, `ancestors`, and `text1`, `text2`, … for the properties of each weight. */
export type TextField = string;

/** What is analysed in Node, so that every engine matches and ranks alike. Not a public format. */
export interface SearchFields {
  /** Folded words with spaces between them, and `|` between two texts. */
  readonly words: Readonly<Record<TextField, string>>;
  /** The stems that differ from their words, with spaces between them. */
  readonly stems?: Readonly<Record<TextField, string>>;
  /** The whole title in lower case. */
  readonly exact: string;
  /** The whole title folded, in each spelling, and stemmed. */
  readonly keys: readonly string[];
  readonly parentKey?: string;
  /** Breaks ties: the short title first, then the shallow folder. */
  readonly order: number;
  readonly sortKey: string;
  /** For each depth down to its own, the id of the folder that it lies in, or is. */
  readonly levels: Readonly<Record<number, string>>;
  /** By `fieldKey`: each property's values as text, and as text that sorts. */
  readonly values?: Readonly<Record<string, readonly string[]>>;
  readonly ranks?: Readonly<Record<string, readonly string[]>>;
}
