import { hash } from 'node:crypto';
import type { FolderView } from '../../tree/model/responses.ts';
import type { Expectation } from '../../tree/operations/operation.ts';

/**
 * A folder's ETag. Its digest covers the whole answer, so `If-None-Match` notices a changed ancestor. `If-Match`
 * compares only the version and the id, so that an edit does not fail because an ancestor changed.
 */
export function etagOf({ version, id }: FolderView, json: string): string {
  return `"${version}.${id}.${hash('sha1', json, 'base64url').slice(0, 16)}"`;
}

/** Whether `If-None-Match` matches. Weak tags count, since proxies that compress weaken them. */
export function isCurrent(ifNoneMatch: string | undefined, etag: string): boolean {
  return ifNoneMatch?.split(',').some((tag) => ['*', etag, `W/${etag}`].includes(tag.trim())) ?? false;
}

/** Parses `If-Match`: folders' `ETag`s, or bare versions. A tag of another form matches no version. */
export function expectedBy(ifMatch: string | undefined): Expectation | undefined {
  if (ifMatch === undefined || ifMatch === '*') return undefined;
  return ifMatch.split(',').flatMap((tag) => {
    const [, , version, id] = /^(?:W\/)?("?)(\d{1,15})(?:\.([0-9a-f-]{36})\.[\w-]+)?\1$/.exec(tag.trim()) ?? [];
    return version === undefined ? [] : [{ version: Number(version), id }];
  });
}
