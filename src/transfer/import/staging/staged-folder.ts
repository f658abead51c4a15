import type { VariantKey } from '../../../dimensions/space.ts';
import { comparableTitle, comparableTitleIn } from '../../../text/equal-titles.ts';
import type { Link } from '../../../tree/associations/associations.ts';
import type { StoredFile } from '../../../tree/model/file.ts';
import type { Folder, Json } from '../../../tree/model/model.ts';

/** One folder as a file describes it, in any format. Fields that are left out keep their stored values. */
export interface StagedFolder {
  /** The folder's own id, in a file that Foldex wrote. */
  id?: string;
  externalId?: string;
  name?: string;
  type?: string;
  variants: StagedVariant[];
  associations?: Link[];
  /** A record's cell in the `--link` column. */
  links?: string;
  /** Each replaces the stored schedule of its point. */
  schedules?: Folder['schedules'];
  /** The row's place among its siblings, for `--order`. */
  position?: number;
  /** Set for an admin's backup, whose values replace the stored ones without validation. */
  stored?: Pick<Folder, 'kind' | 'shared' | 'formerAddresses' | 'formerExternalIds' | 'createdAt' | 'updatedAt'>;
}

export interface StagedVariant {
  key: VariantKey;
  title?: string;
  aliases?: string[];
  slug?: string;
  slugFixed?: true;
  identifier?: string;
  properties?: Record<string, Json>;
  /** Only from an admin's backup: whoever may name a hash can read its bytes. */
  file?: StoredFile;
}

/** Builds handles: the keys by which rows refer to their parents. The first character tells the kind. */
export const handles = {
  external: (id: string): string => `x${id}`,
  folder: (id: string): string => `f${id.toLowerCase()}`,
  title: (title: string): string => `t${comparableTitle(title)}`,
  path: (path: string): string => `p${path}`,
  place: (file: number, number: number): string => `n${file}/${number}`,
  /** A value that is unique within one file, and is not the row's id. */
  key: (file: number, value: string): string => `k${file}/${value}`,
  step: (parent: number, title: string, locale: string): string => `s${parent}/${comparableTitleIn(locale, title)}`,
};

/** The id, title or key in a handle, for a message. */
export function textOfHandle(handle: string): string {
  return handle.slice(handle.startsWith('k') ? handle.indexOf('/') + 1 : 1);
}

/** Whether the text is what databases and spreadsheets write for "no parent". */
export function isNoParent(text: string): boolean {
  return /^(0|0\.0|-1|-|null|nil|none|nan|false|\\n|\(none\)|\[\])$/i.test(text);
}

/** Whether the row has an id of any kind. Without one, it is matched by its title path. */
export function hasIdentity({ id, externalId, variants }: StagedFolder): boolean {
  return !!(id ?? externalId) || variants.some(({ identifier }) => identifier);
}
