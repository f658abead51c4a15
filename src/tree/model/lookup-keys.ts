import { comparableInFormat1, comparableTitle, lookupText } from '../../text/equal-titles.ts';
import { type Folder, TRASH } from './model.ts';

export const siblingKey = (parentId: string | null, text: string): string => `${parentId ?? ''}/${lookupText(text)}`;
export const formerKey = (parentId: string | null, slug: string): string => `f:${siblingKey(parentId, slug)}`;
export const externalKey = (externalId: string): string => `x:${externalId}`;
export const identifierKey = (identifier: string): string => `i:${identifier}`;

/**
 * Everything that a folder is looked up by, so that a store needs one index for it all. Names, slugs and titles share
 * one kind of key, since they are mostly the same text. These strings are part of the stored format.
 */
export function lookupKeys(folder: Folder): string[] {
  const keys = new Set<string>();
  if (folder.parentId !== TRASH) {
    const texts = new Set([folder.name]);
    for (const { slug, title } of folder.variants) texts.add(slug).add(comparableTitle(title));
    for (const text of texts) keys.add(siblingKey(folder.parentId, text));
  }
  if (folder.externalId !== null) keys.add(externalKey(folder.externalId));
  for (const { identifier } of folder.variants) if (identifier) keys.add(identifierKey(identifier));
  for (const { parentId, slug } of folder.formerAddresses) keys.add(formerKey(parentId, slug));
  return [...keys];
}

/** The keys that format 1 gave the folder's titles, as far as today's differ. The migration replaces them. */
export function outdatedKeys({ parentId, variants }: Folder): string[] {
  return variants
    .map(({ title }) => [
      `${parentId ?? ''}/${comparableInFormat1(title)}`,
      siblingKey(parentId, comparableTitle(title)),
    ])
    .flatMap(([old = '', current]) => (old === current ? [] : [old]));
}
