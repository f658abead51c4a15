import type { Metadata } from '../media.ts';

const MAX_VALUE_LENGTH = 2000;
const MAX_KEYWORDS = 200;
const MAX_KEYWORD_LENGTH = 200;
const MAX_KEYS = 30;
const TEXT_KEYS = ['title', 'author', 'camera', 'description', 'copyright'];

/** Text as it is read: without ligatures, soft hyphens, control characters and runs of white space. */
export function tidyText(text: string): string {
  return text
    .toWellFormed()
    .replace(/[\u00ad\ufeff\ufffe\uffff]/g, '')
    .replace(/[\ufb00-\ufdf9\ufe70-\ufefc\u2f00-\u2fd5]+/g, (forms) => forms.normalize('NFKC'))
    .replace(/[\s\p{Cc}]{2,}|[^\S \n]|[^\P{Cc}\n]/gu, (gap) => (/[\n-\r\u2028\u2029]/.test(gap) ? '\n' : ' '))
    .normalize()
    .trim();
}

export function emptyMetadata(): Metadata {
  return { title: null, author: null, keywords: [], taken: null, camera: null };
}

/** Checks and bounds metadata, whatever a file or a plugin gave. */
export function tidyMetadata(found: Readonly<Record<string, unknown>>): Metadata {
  const metadata = emptyMetadata();
  for (const [key, value] of Object.entries(found).slice(0, MAX_KEYS)) {
    const tidy = /^[a-z]\w{0,39}$/i.test(key) ? tidyValue(key, value) : undefined;
    if (tidy !== undefined && tidy !== '') metadata[key] = tidy;
  }
  return metadata;
}

function tidyValue(key: string, value: unknown): Metadata[string] {
  if (value === undefined || value === null) return undefined;
  if (key === 'taken') return localTime(String(value));
  if (TEXT_KEYS.includes(key)) return line([value].flat().join(', '), MAX_VALUE_LENGTH);
  if (key === 'keywords' || Array.isArray(value)) {
    const words = [value]
      .flat()
      .slice(0, 10 * MAX_KEYWORDS)
      .map((word) => line(String(word), MAX_KEYWORD_LENGTH));
    return [...new Set(words.filter(Boolean))].slice(0, MAX_KEYWORDS);
  }
  if (typeof value === 'string') return line(value, MAX_VALUE_LENGTH);
  return typeof value === 'boolean' || Number.isFinite(value) ? (value as boolean | number) : undefined;
}

function line(text: string, length: number): string {
  return tidyText(text.slice(0, length)).replaceAll('\n', ' ').slice(0, length).toWellFormed();
}

/** A date of EXIF, IPTC or XMP without its zone, or `undefined` for one that no calendar has, such as all zeros. */
export function localTime(text: string | undefined): string | undefined {
  const parts = /^(\d{4})[:/-]?(\d\d)[:/-]?(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d))?)?/.exec(text?.trim() ?? '');
  if (!parts) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00'] = parts;
  const time = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  return year !== '0000' && new Date(`${time}Z`).toJSON()?.startsWith(time) ? time : undefined;
}
