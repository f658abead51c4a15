import { isLanguage } from '../../formats/languages.ts';

export type Role = 'id' | 'parent' | 'title' | 'path' | 'parentPath' | 'level';

export interface HeaderRole {
  readonly role: Role;
  /** Of several columns for one role, the lowest rank takes it. For a level, its number. */
  readonly rank: number;
  /** The language or point, as the header spells it. */
  readonly qualifier?: string;
}

const THING = '(?:category|cat|folder|node|term|item|concept|taxonomy)';
const KEY = '(?:id|code|key|uid|uuid|identifier)';

/** Headers in lower case, with only their letters and digits. Earlier ones win. */
const WORDS: [Role, string][] = [
  ['id', 'id'],
  ['id', `(?:unique|external|${THING})id`],
  ['id', `(?:unique|external|${THING})?(?:${KEY}|gid|notation)`],
  ['parentPath', `parent${THING}?(?:title)?path`],
  ['parent', `parent(?:unique|external|${THING})?${KEY}|${KEY}parent`],
  ['parent', `parent${THING}?|pid|broader`],
  ['parent', `parent${THING}?(?:name|title|label)`],
  ['title', `${THING}?title`],
  ['title', `(?:${THING}|pref|display)?label|displayname`],
  ['title', `${THING}?name`],
  ['title', 'titel|titre|titulo|título|nom|nombre|nome|naam|bezeichnung|libellé|libelle'],
  ['path', `(?:title|full|${THING})?path|breadcrumbs?|hierarchy|pfad`],
];
const PATTERNS = WORDS.map(([role, words]) => ({ role, pattern: new RegExp(`^(?:${words})$`) }));
const LEVEL = new RegExp(`^${THING}?(?:level|lvl|tier|l|ebene|niveau|nivel|category|cat)(\\d{1,3})(?:name|title)?$`);
const SUBCATEGORY = /^(?:main|top)?((?:sub)*)(?:category|folder)$/;

export function sameHeader(a: string, b: string): boolean {
  return a.trim().toLowerCase() === b.trim().toLowerCase();
}

/** The role that a column with this header usually has. */
export function roleOf(header: string): HeaderRole | undefined {
  if (header.length > 200) return undefined;
  const plain = plainRole(header);
  if (plain) return plain;
  for (const [base, qualifier] of splits(header)) {
    const found = plainRole(base);
    if (!found || found.role === 'id' || found.role === 'parent') continue;
    if (/[:=]|^none$/.test(qualifier) || isLanguage(qualifier)) return { ...found, qualifier };
  }
  return undefined;
}

/** Each way to read a header as a name with a qualifier: `name_de`, `Name (de)`, `nameDe`, `de_name`. */
export function splits(header: string): [base: string, qualifier: string][] {
  const bracketed = header.match(/^(.+?)\s*[([]([^()[\]]+)[)\]]$/);
  if (bracketed) return [[bracketed[1] ?? '', bracketed[2]?.trim() ?? '']];
  const parts = [...header.matchAll(/[-_:.@/\s]+|(?<=\p{Ll})(?=\p{Lu})/gu)]
    .map(({ index, 0: mark }): [string, string] => [header.slice(0, index), header.slice(index + mark.length)])
    .filter(([before, after]) => before && after);
  return [...parts, ...parts.map(([before, after]): [string, string] => [after, before])];
}

function plainRole(header: string): HeaderRole | undefined {
  // Otherwise a path in a list, such as "Category/Name", would pass for a header.
  if (/[/>]/.test(header)) return undefined;
  const word = header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const rank = PATTERNS.findIndex(({ pattern }) => pattern.test(word));
  const known = PATTERNS[rank];
  if (known) return { role: known.role, rank };
  const level = LEVEL.exec(word)?.[1];
  if (level) return { role: 'level', rank: Number(level) };
  const subs = SUBCATEGORY.exec(word)?.[1];
  return subs === undefined ? undefined : { role: 'level', rank: subs.length / 3 - 10 };
}
