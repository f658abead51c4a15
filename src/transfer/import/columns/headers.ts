import { quote } from '../../../common/errors.ts';
import { isLanguage } from '../../formats/languages.ts';
import { invalidFile } from '../diagnostics.ts';

export type Role = 'id' | 'parent' | 'title' | 'path' | 'parentPath' | 'level';

export interface HeaderRole {
  readonly role: Role;
  /** Of several columns for one role, the lowest rank takes it. For a level, its number. */
  readonly rank: number;
  /** The language or point, as the header spells it. */
  readonly qualifier?: string;
}

/** Longer texts are no headers, and are never searched. */
const MAX_HEADER_LENGTH = 200;
const THING = '(?:category|cat|folder|node|term|item|concept|taxonomy)';
const KEY = '(?:id|code|key|uid|uuid|identifier)';

/** Headers in lower case, with only their letters and digits. Earlier ones win. */
const WORDS: [Role, string][] = [
  ['id', 'id'],
  ['id', `(?:unique|external|${THING})id`],
  ['id', `(?:unique|external|${THING})?(?:${KEY}|gid|notation)`],
  ['parentPath', `parent${THING}?(?:title)?path`],
  ['parent', `parent(?:unique|external|${THING})?${KEY}|${KEY}parent|parent(?:id|${THING})(?:external)?id`],
  ['parent', `parent${THING}?|pid|broader`],
  ['parent', `parent${THING}?(?:name|title|label)`],
  [
    'parent',
    `parents|parent${KEY}s|${THING}parent(?:id)?|parent(?:slug|uri|url)|broader(?:concept|term)?(?:uri|id)?|bt`,
  ],
  [
    'parent',
    '(?:übergeordnet|uebergeordnet|eltern|vater)\\p{L}{0,12}|oberkategorie|oberbegriff|(?:catégorie)?parente|' +
      '(?:id|c[óo]digo|categor[íi]a)?(?:padre|pai)(?:id)?|genitore|ouder|bovenliggende?\\p{L}{0,10}|rodzic|' +
      'kategorianadrzędna|родитель\\p{L}{0,14}|(?:父|上级|上級|親)\\p{L}{0,6}|상위\\p{L}{0,6}',
  ],
  ['title', `${THING}?title`],
  ['title', `(?:${THING}|pref|display)?label|displayname`],
  ['title', `${THING}?name`],
  ['title', 'titel|titre|titulo|título|nom|nombre|nome|naam|bezeichnung|libellé|libelle'],
  ['path', `(?:title|full|${THING})?path|breadcrumbs?|hierarchy|pfad`],
];
const PATTERNS = WORDS.map(([role, words]) => ({ role, pattern: new RegExp(`^(?:${words})$`, 'u') }));
const LEVEL = new RegExp(
  `^${THING}?(?:level|lvl|tier|l|ebene|stufe|niveau|nivel|nível|livello|category|cat|kategorie|catégorie|categor[íi]a)(\\d{1,3})(?:name|title)?$`,
);
const SUBCATEGORY = /^(?:main|top)?((?:sub)*)(?:category|folder)$/;

/** Words that suggest a role anywhere in a header, where no header names it outright. Earlier ones win. */
const LOOSE_WORDS: [Role, RegExp][] = [
  ['parent', /^(parent|übergeordnet\p{L}*|padre|parente)$/u],
  ['id', /code$|^(codes|c[óo]digo|codice|kode?|kood|koodi|код|schlüssel|notation|qcode)$|代码|编码|コード|코드/u],
  ['id', /^(id|identifier|identifiant|uri|nummer|kennung|num[ée]ro|número|номер|编号)$/u],
  [
    'title',
    /^(titles?|names?|labels?|titel|bezeichnung|benennung|titre|nom|libell[ée]s?|intitul[ée]s?|nombre|t[íi]tulo|nome|naam|nazwa|n[áa]zev|navn|namn|nimi|название|наименование|назва|denominaci[óo]n|denomina[çc][ãa]o|denominazione|d[ée]signation|caption)$|名称|名稱|名前|項目名|명칭/u,
  ],
  [
    'title',
    /^(descriptions?|descr?|descriptor|beschreibung|descripci[óo]n|descri[çc][ãa]o|descrizione|omschrijving|opis|описание)$/u,
  ],
];
/** Words that suggest a role too, but are too common to make a row the header. */
const FAINT_WORDS: [Role, RegExp][] = [
  ['id', /^(nr|no|number)$/],
  ['title', /^(text|term|topic|keyword|subject)$/],
];
/** The names of the levels of classifications, of organisations, of places and of living things. */
const RANK =
  /^(sub-?)*(section|division|group|class|segment|family|commodity|chapter|heading|sector|industry|category|department|major|minor|unit|brick|domain|kingdom|phylum|order|genus|species|continent|country|region|state|province|prefecture|county|district|city|town|abschnitt|abteilung|(haupt|unter|ober|waren)?(gruppe|klasse|kategorie)|groupe|classe|famille|sous|secci[óo]n|divisi[óo]n|grupo|clase|familia|categor[íi]a|catégorie)$/u;
const CHILDREN =
  /^_?(child(ren|s|[_ ]?nodes)|(sub[-_ ]?)?(categories|folders)|sub[-_ ]?items|subs|nodes|items|narrower)$/i;

/** Compares headers without regard to case or to the kind and number of spaces. */
export function sameHeader(a: string, b: string): boolean {
  const normal = (text: string): string => text.normalize('NFC').replace(/\s+/g, ' ').trim().toLowerCase();
  return normal(a) === normal(b);
}

/** The role that a column with this header usually has. */
export function roleOf(header: string): HeaderRole | undefined {
  if (header.length > MAX_HEADER_LENGTH) return undefined;
  const plain = plainRole(header);
  if (plain) return plain;
  for (const [base, qualifier] of splits(header)) {
    const found = plainRole(base);
    if (!found || found.role === 'id' || found.role === 'parent') continue;
    if (/[:=]|^none$/.test(qualifier) || isLanguage(qualifier)) return { ...found, qualifier };
  }
  return undefined;
}

/** The role that a word of the header suggests, as in `2022 NAICS US Code` or `Description_EN`. */
export function looseRoleOf(header: string): HeaderRole | undefined {
  const words = wordsOf(header);
  const all = [...LOOSE_WORDS, ...FAINT_WORDS];
  // The last such word names the thing: a "code description" is a description.
  const word = words.includes('parent')
    ? 'parent'
    : words.findLast((other) => all.some(([, pattern]) => pattern.test(other)));
  const rank = all.findIndex(([, pattern]) => word !== undefined && pattern.test(word));
  const role = all[rank]?.[0];
  if (!role || words.length > 8 || words.some((other) => /^(meta|seo|image|file|user)$/.test(other))) return undefined;
  return { role, rank, qualifier: role === 'title' ? languageOf(header) : undefined };
}

/** Whether the text is typical of a header, though it names no role outright. */
export function isHeaderWord(text: string): boolean {
  if (roleOf(text)) return false;
  return (
    (looseRoleOf(text)?.rank ?? Infinity) < LOOSE_WORDS.length ||
    (isRankName(text) && wordsOf(text).length <= 2 && RANK.test(wordsOf(text).at(-1) ?? ''))
  );
}

/** Whether the text names a level, as `Division`, `Major group` and `Level 2` do. */
export function isRankName(text: string): boolean {
  return wordsOf(text).some((word) => RANK.test(word)) || plainRole(text)?.role === 'level';
}

export function isChildrenHeader(header: string): boolean {
  return CHILDREN.test(header);
}

/** The header without its words for a code or a title, and without its language: `Segment Name` gives `segment`. */
export function stemOf(header: string): string {
  const language = wordsOf(languageOf(header) ?? '');
  const isRole = (word: string): boolean =>
    [...LOOSE_WORDS, ...FAINT_WORDS].some(([role, pattern]) => role !== 'parent' && pattern.test(word));
  return wordsOf(header)
    .filter((word) => !language.includes(word))
    .map((word) => (isRole(word) ? word.replace(/^(.+)code$|.*/, '$1') : word))
    .join('');
}

/** The column with this header, or with this number from 1. */
export function columnIndex(headers: readonly string[], column: string): number {
  const named = headers.findIndex((header) => sameHeader(header, column));
  const at = named >= 0 ? named : headers.findIndex((_, index) => String(index + 1) === column);
  if (at < 0) throw invalidFile(`There is no column ${quote(column)}. There are ${headers.map(quote).join(', ')}.`);
  return at;
}

/** The header in lower case, with only its letters and digits. */
export function compact(header: string): string {
  return header
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Each way to read a header as a name with a qualifier: `name_de`, `Name (de)`, `nameDe`, `de_name`. */
export function splits(header: string): [base: string, qualifier: string][] {
  if (header.length > 2 * MAX_HEADER_LENGTH) return [];
  const bracketed = header.match(/^(.+?)\s*[([]([^()[\]]+)[)\]]$/);
  if (bracketed) return [[bracketed[1] ?? '', bracketed[2]?.trim() ?? '']];
  const parts = [...header.matchAll(/[-_:.@/\s]+|(?<=\p{Ll})(?=\p{Lu})/gu)]
    .map(({ index, 0: mark }): [string, string] => [header.slice(0, index), header.slice(index + mark.length)])
    .filter(([before, after]) => before && after);
  return [...parts, ...parts.map(([before, after]): [string, string] => [after, before])];
}

function languageOf(header: string): string | undefined {
  // Only a short base has a language: in "ISCO Major Group Title", "Title" is not qualified by the rest.
  return splits(header).find(
    ([base, qualifier]) => isLanguage(qualifier) && (header.startsWith(base) || wordsOf(base).length === 1),
  )?.[1];
}

function wordsOf(header: string): string[] {
  if (header.length > MAX_HEADER_LENGTH) return [];
  const spaced = header.normalize('NFC').replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
  return spaced.toLowerCase().match(/\p{L}+|\p{N}+/gu) ?? [];
}

function plainRole(header: string): HeaderRole | undefined {
  // Otherwise a path in a list, such as "Category/Name", would pass for a header. Odoo writes `parent_id/id`.
  if (/[/>]/.test(header) && !/^parent[\w ]*\/(external )?id$/i.test(header)) return undefined;
  const word = compact(header);
  const rank = PATTERNS.findIndex(({ pattern }) => pattern.test(word));
  const known = PATTERNS[rank];
  // Beside `parent_id/id`, Odoo's `parent_id` has the parent's name.
  if (known) return { role: known.role, rank: known.role === 'parent' && /[/:]/.test(header) ? rank - 0.5 : rank };
  const level = LEVEL.exec(word)?.[1];
  if (level) return { role: 'level', rank: Number(level) };
  const subs = SUBCATEGORY.exec(word)?.[1];
  return subs === undefined ? undefined : { role: 'level', rank: subs.length / 3 - 10 };
}
