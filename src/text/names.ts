import anyAscii from 'any-ascii';
import { LIMITS } from '../common/limits.ts';
import { memo } from './memo.ts';

export const NAME_PATTERN = /^[a-z0-9]+(-[a-z0-9]+)*$/;

const UMLAUTS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', Ä: 'Ae', Ö: 'Oe', Ü: 'Ue' };

/** A valid name, or slug, for any title. */
export const nameFrom = memo((title): string => {
  const ascii = anyAscii(title.normalize('NFC').replace(/[äöüÄÖÜ]/g, (letter) => UMLAUTS[letter] ?? letter));
  return cut(ascii.toLowerCase().replace(/[^a-z0-9]+/g, '-'), LIMITS.nameLength) || 'folder';
}, 5000);

/** `name` for 0, then `name-001`, `name-002`, … */
export function numbered(name: string, number: number): string {
  if (number === 0) return name;
  const suffix = `-${String(number).padStart(3, '0')}`;
  return cut(name, LIMITS.nameLength - suffix.length) + suffix;
}

function cut(name: string, length: number): string {
  return name.replace(/^-/, '').slice(0, length).replace(/-$/, '');
}
