import type { VariantKey } from '../../dimensions/space.ts';
import type { StoredFile } from './file.ts';
import type { StoredKind } from './kinds.ts';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** Keys are users' text (`constructor`, `a.b`, `$x`), so read them with `propertyOf`. */
export type Properties = Readonly<Record<string, Json>>;

/** The `parentId` of a deleted subtree's top folder. A folder is live when its ancestors end in `null` instead. */
export const TRASH = 'trash';

/** A node of any kind, as stored. Caches share these objects, so they are never changed in place. */
export interface Folder {
  readonly id: string;
  readonly parentId: string | null;
  readonly name: string;
  readonly type: string;
  /** Left out for a folder; read it with `kindOf`. */
  readonly kind?: StoredKind;
  readonly externalId: string | null;
  /** Siblings' manual order is the byte order of this key. */
  readonly position: string;
  readonly version: number;
  /** An upper bound of the number of levels below. At 0 the folder has no children. */
  readonly height: number;
  readonly variants: readonly Variant[];
  /** The values of properties that the type declares `shared`. */
  readonly shared: Properties;
  readonly associationCount: number;
  /** Where the folder used to be, oldest first, so that its old addresses resolve. */
  readonly formerAddresses: readonly FormerAddress[];
  /** The external ids of folders that were merged into this one. They name it while no folder has them. */
  readonly formerExternalIds?: readonly string[];
  /** At most one for each variant key. Left out when there are none. */
  readonly schedules?: readonly Schedule[];
  /**
   * The journal position of the creation; missing in folders of format 1. An import can reuse a purged folder's id,
   * and what the journal or the trash holds from before this position belongs to that other folder.
   */
  readonly createdSeq?: number;
  readonly createdAt: string;
  readonly updatedAt: string;
}

export interface Variant {
  readonly key: VariantKey;
  readonly title: string;
  /** Other names that search finds the folder by. Left out when there are none. */
  readonly aliases?: readonly string[];
  readonly slug: string;
  /** The slug was set by hand, and a retitle keeps it. */
  readonly slugFixed?: true;
  /** The id that another system gave this variant. It names the folder as well as its own id does. */
  readonly identifier?: string;
  /** Every variant of a file has it, and no other. */
  readonly file?: StoredFile;
  readonly properties: Properties;
}

/** When a subtree is live. Times are ISO 8601 in UTC with milliseconds, so that they compare as text. */
export interface Schedule {
  /** It holds at the points whose chain has this key, so with the neutral key at all. */
  readonly key: VariantKey;
  readonly hidden?: true;
  readonly from?: string;
  /** The first moment at which it is no longer live. */
  readonly until?: string;
  /** The journal has told of its times up to this one. */
  readonly announcedAt: string;
}

export interface FormerAddress {
  readonly parentId: string | null;
  readonly key: VariantKey;
  readonly slug: string;
}

export interface Association {
  readonly folderId: string;
  readonly ref: string;
  /** The one variant that it belongs to, or `null` when it holds at every point. */
  readonly key: VariantKey | null;
  /** A folder's refs are in the byte order of this key. All associations of one folder and ref share it, and `rank`. */
  readonly position?: string;
  /** The folder's place among those of the ref, when they were set as a list. 0 is the primary one. */
  readonly rank?: number;
}

export const CHANGE_KINDS = [
  'created',
  'updated',
  'moved',
  'deleted',
  'restored',
  'purged',
  'associated',
  'dissociated',
  'settings',
  'reindexed',
] as const;

/** One entry of the journal. */
export interface Change {
  readonly seq: number;
  readonly at: string;
  readonly actor: string;
  /** `moved` means another parent. `reindexed` changes nothing: it gives an index repair a fresh position. */
  readonly kind: (typeof CHANGE_KINDS)[number];
  /** `null` for `settings` and `reindexed`. */
  readonly folderId: string | null;
  /** Left out for a folder. */
  readonly nodeKind?: StoredKind;
  /** What changed. A creation lists its parent, name and titles; a deletion its `parentId` as `from`. */
  readonly fields: readonly FieldChange[];
}

export interface FieldChange {
  /**
   * Of the folder: `parentId`, `position`, `name`, `type`, `externalId`.
   * Of a variant: `title` (from `null`: the variant is new; to `null`: it was removed), `aliases`, `slug`, `slugFixed`,
   * `identifier`, and of a file `file.hash`, `file.revision`, `file.focus`, `file.crops` and `file.status`.
   * Of either: `properties.KEY`, `association`, `schedule`, `live` (a time of a schedule has come).
   * Of a folder's refs: `associationOrder`, `associationRank`. Of a merge's target: `merged`.
   */
  readonly field: string;
  /** The variant that changed. Without it, the change holds at every point. */
  readonly key?: VariantKey;
  readonly from: Json;
  readonly to: Json;
}

export function propertyOf(properties: Properties, key: string): Json | undefined {
  return Object.hasOwn(properties, key) ? properties[key] : undefined;
}
