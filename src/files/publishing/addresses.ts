import { blobKey } from '../../blobs/layout.ts';
import { locationOf, type StorageOptions } from '../../blobs/open-storage.ts';
import { FoldexError } from '../../common/errors.ts';
import type { MediaSettings } from '../../media/settings.ts';
import { encodeStrictly, safeName, splitExtension } from '../names.ts';

export type Publishing = NonNullable<MediaSettings['publish']>;

export interface Address {
  /** The object's key in the target. */
  readonly key: string;
  readonly url: string;
}

/** Makes the function that gives a file its key and its URL. The pattern's first part is the URL of the target's root. */
export function addressing(publish: Publishing, options: StorageOptions): (hash: string, title: string) => Address {
  const location = locationOf({ ...options, storageUrl: publish.target ?? options.storageUrl });
  const s3 = location.kind === 's3' ? location : undefined;
  const [, start = '', path = '', query = ''] =
    /^(.*\{prefix\}|.*\/\{bucket\}(?=\/)|.*\{baseUrl\}|(?:\w+:)?\/\/[^/]*|)\/?([^?]*)(.*)$/s.exec(publish.pattern) ??
    [];
  if (start.includes('{baseUrl}') && !publish.baseUrl)
    throw new FoldexError(
      'invalid_settings',
      'media.publish needs a baseUrl: the address at which the target is served.',
    );
  if (publish.target && !/\{(hash|filename)\}/.test(path))
    throw new FoldexError('invalid_settings', 'The path in media.publish.pattern needs {hash} or {filename}.');
  const site = {
    baseUrl: publish.baseUrl?.replace(/\/?$/, '/') ?? '',
    bucket: s3?.bucket ?? '',
    prefix: encodePath(s3?.prefix ?? ''),
  };
  const root = filled(start, site).replace(/\/?$/, '/');
  return (hash, title) => {
    const filename = safeName(title);
    const values = { ...site, hash, filename, extension: splitExtension(filename)[1].slice(1).toLowerCase() || 'bin' };
    const key = publish.target ? filled(path, values) : blobKey(hash);
    const encoded = { ...values, filename: encodeStrictly(filename), extension: encodeStrictly(values.extension) };
    return { key, url: root + encodePath(key) + filled(query, encoded) };
  };
}

function filled(pattern: string, values: Record<string, string>): string {
  return pattern.replace(/\{(\w+)\}/g, (_, name: string) => values[name] ?? '');
}

function encodePath(key: string): string {
  return key.split('/').map(encodeStrictly).join('/');
}
