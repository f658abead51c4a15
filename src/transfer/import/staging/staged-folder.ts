import type { VariantKey } from '../../../dimensions/space.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import type { Link } from '../../../tree/associations/associations.ts';
import type { Folder, Json } from '../../../tree/model/model.ts';

/** What a file says of one folder, whatever its format. What it leaves out stays as it is. */
export interface Entry {
  /** The folder's own id, in a file that Foldex wrote. */
  id?: string;
  externalId?: string;
  name?: string;
  type?: string;
  variants: EntryVariant[];
  associations?: Link[];
  /** From a backup. Its values replace those that are there, and are not judged again. */
  stored?: Pick<Folder, 'shared' | 'formerAddresses' | 'createdAt' | 'updatedAt'>;
}

export interface EntryVariant {
  key: VariantKey;
  title?: string;
  slug?: string;
  slugFixed?: true;
  identifier?: string;
  properties?: Record<string, Json>;
}

/** The names by which rows refer to their parents. The first character tells the kind. */
export const handles = {
  external: (id: string): string => `x${id}`,
  folder: (id: string): string => `f${id.toLowerCase()}`,
  title: (title: string): string => `t${comparableTitle(title)}`,
  path: (path: string): string => `p${path}`,
  place: (file: number, number: number): string => `n${file}/${number}`,
  step: (parent: number, title: string): string => `s${parent}/${comparableTitle(title)}`,
};

/** Without an id of any kind, a row is known by its title path. */
export function hasIdentity({ id, externalId, variants }: Entry): boolean {
  return !!(id ?? externalId) || variants.some(({ identifier }) => identifier);
}
