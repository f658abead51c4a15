import { cleanText, splitTitles } from '../text/title-path.ts';
import { type Properties, propertyOf } from '../tree/model/model.ts';
import type { PropertySettings } from './settings.ts';

const PLACEHOLDER = /\{([^{}:]*)(?::([^{}]*))?\}/g;

/** A placeholder that starts with this names something that is read from a file. */
export const FILE_PREFIX = 'file.';

const FILE_VALUES = new Map<string, PropertySettings>([
  [`${FILE_PREFIX}taken`, { type: 'date' }],
  ...['mediaType', 'camera', 'author', 'title', 'copyright'].map((key): [string, PropertySettings] => [
    FILE_PREFIX + key,
    { type: 'keyword' },
  ]),
]);

/** Parts of a date as it is written, so a folder is filed by the day where it was taken. */
const DATE_PARTS = new Map([
  ['year', [0, 4]],
  ['month', [5, 7]],
  ['day', [8, 10]],
]);

/** The titles of the levels that `pattern` gives, or `undefined` while a property that it needs has no value. */
export function filingTitles(pattern: string, properties: Properties): string[] | undefined {
  const textOf = (key: string): string => String(propertyOf(properties, key) ?? '');
  if ([...pattern.matchAll(PLACEHOLDER)].some(([, key = '']) => textOf(key) === '')) return undefined;
  return splitTitles(pattern).map((level) =>
    cleanText(
      level.replace(PLACEHOLDER, (_, key: string, part = '') => textOf(key).slice(...(DATE_PARTS.get(part) ?? []))),
    ),
  );
}

export function filingFault(
  pattern: string,
  declared: ReadonlyMap<string, PropertySettings>,
  isFile = false,
): string | undefined {
  if (!pattern.startsWith('/') || splitTitles(pattern).length === 0)
    return 'write a title path, such as /Archive/{shot:year}';
  for (const [placeholder, key = '', part] of pattern.matchAll(PLACEHOLDER)) {
    const rule = declared.get(key) ?? (isFile ? FILE_VALUES.get(key) : undefined);
    if (!rule)
      return `${placeholder} names no property of this type${isFile ? `, nor one of ${[...FILE_VALUES.keys()].join(', ')}` : ''}`;
    if (rule.list || rule.type === 'json' || rule.type === 'html') return `${placeholder} needs a single plain value`;
    if (part !== undefined && (rule.type !== 'date' || !DATE_PARTS.has(part))) {
      return `${placeholder} is not the year, month or day of a date`;
    }
  }
  return undefined;
}
