import { isUuid } from '../../common/ids.ts';
import { comparableInFormat1, comparableTitle, lookupText } from '../../text/equal-titles.ts';
import { revisionsOf } from './file.ts';
import { sharesTitles } from './kinds.ts';
import { type Folder, TRASH } from './model.ts';

export const siblingKey = (parentId: string | null, text: string): string => `${parentId ?? ''}/${lookupText(text)}`;
export const formerKey = (parentId: string | null, slug: string): string => `f:${siblingKey(parentId, slug)}`;
export const externalKey = (externalId: string): string => `x:${externalId}`;
/** The title of a record or of content, which thousands of siblings may share: no write looks it up. */
export const sharedTitleKey = (parentId: string | null, text: string): string => `t:${siblingKey(parentId, text)}`;
export const hashKey = (hash: string): string => `h:${hash}`;
export const mentionKey = (id: string): string => `r:${id}`;
export const identifierKey = (identifier: string): string => `i:${identifier}`;
export const formerExternalKey = (externalId: string): string => `y:${externalId}`;
/** The key of every folder that has a schedule. */
export const SCHEDULED_KEY = 's:';

/**
 * Everything that a folder is looked up by, so that a store needs one index for it all. Names, slugs and titles share
 * one kind of key, since they are mostly the same text. These strings are part of the stored format.
 */
export function lookupKeys(folder: Folder): string[] {
  const keys = new Set<string>();
  if (folder.parentId !== TRASH) {
    const texts = new Set([folder.name]);
    for (const { slug, title } of folder.variants) {
      texts.add(slug);
      if (sharesTitles(folder)) keys.add(sharedTitleKey(folder.parentId, comparableTitle(title)));
      else texts.add(comparableTitle(title));
    }
    for (const text of texts) keys.add(siblingKey(folder.parentId, text));
  }
  if (folder.externalId !== null) keys.add(externalKey(folder.externalId));
  for (const { identifier } of folder.variants) if (identifier) keys.add(identifierKey(identifier));
  for (const { parentId, slug } of folder.formerAddresses) keys.add(formerKey(parentId, slug));
  for (const { file } of folder.variants) for (const { hash } of file ? revisionsOf(file) : []) keys.add(hashKey(hash));
  for (const id of mentionedIds(folder)) keys.add(mentionKey(id));
  for (const externalId of folder.formerExternalIds ?? []) keys.add(formerExternalKey(externalId));
  if (folder.schedules) keys.add(SCHEDULED_KEY);
  return [...keys];
}

/** The property values that have the form of an id. Only the settings know which of them are references. */
export function mentionedIds({ shared, variants }: Folder): string[] {
  const ids: string[] = [];
  for (const properties of [shared, ...variants.map((variant) => variant.properties)]) {
    for (const value of Object.values(properties)) {
      for (const item of Array.isArray(value) ? value : [value]) {
        if (typeof item === 'string' && item.length === 36 && isUuid(item)) ids.push(item);
      }
    }
  }
  return ids;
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
