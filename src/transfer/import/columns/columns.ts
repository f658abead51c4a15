import { quote } from '../../../common/errors.ts';
import type { Point } from '../../../dimensions/space.ts';
import { keyFault } from '../../../schema/property-values.ts';
import { isLanguage, isMainRegion, pointFor } from '../../formats/languages.ts';
import { ALIASES_HEADER, OWN_HEADERS, ownColumn } from '../../formats/own-table.ts';
import type { DetectedFormat } from '../../result.ts';
import { invalidFile } from '../diagnostics.ts';
import { type Row, textOf } from '../read/table.ts';
import { importsRecords, recastForRecords } from '../records/record-table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { compact, type Role, roleOf, sameHeader, splits } from './headers.ts';

export interface Column {
  readonly at: number;
  readonly name: string;
  role: DetectedFormat['columns'][number]['role'];
  rank: number;
  /** The language or point, as the header spells it. */
  qualifier?: string;
  /** The header's point. Without one, a title goes to the import's point, and a property to every variant. */
  point?: Point;
  /** The key of a property column. */
  key?: string;
  isJson?: boolean;
  /** What the column sets on a variant, besides being a property if that is its role. */
  field?: 'aliases' | 'slug';
  /** A title that is taken only where the columns before it are empty: one of a near or an unconfigured language. */
  isSpare?: boolean;
}

const TYPE_HEADER = /^(node|folder)?[-_ ]?type$/i;
const ALIASES = /^(aliases|altlabels?)$/;
const SLUG = /^(category|term)?(slug|urlkey|linkrewrite|urlrewritten|friendlyurl|nicename)$/;
const ROLES: readonly Role[] = ['id', 'parent', 'title', 'path', 'parentPath', 'level'];

/** Whether Foldex exported the table. */
export function isOwnTable(headers: readonly string[]): boolean {
  return OWN_HEADERS.every((header) => headers.includes(header));
}

/** The role of each column: as the options say, or else as its header names it. A layout may give others. */
export function columnsOf(headers: readonly string[], sample: readonly Row[], stager: FileStager): Column[] {
  const { options, schema } = stager;
  const isOwn = isOwnTable(headers);
  const columns = headers.map((name, at): Column => ({ at, name, role: 'property', rank: 0, ...roleOf(name) }));
  for (const column of columns) {
    const { name, at } = column;
    const values = sample.map(({ cells }) => textOf(cells[at])).filter(Boolean);
    if (TYPE_HEADER.test(name) && values.some((value) => schema.types.has(value))) column.role = 'type';
    if (isOwn && OWN_HEADERS.includes(name)) column.role = name as Column['role'];
    if (name.split(':')[0] === ALIASES_HEADER) column.role = 'aliases';
    if (/^(properties|json)\./.test(name)) Object.assign(column, { role: 'property', qualifier: undefined });
  }
  for (const name of options.ignore ?? []) for (const column of named(columns, name)) column.role = 'ignored';
  if (options.link !== undefined) requireNamed(columns, options.link).role = 'link';
  if (importsRecords(stager)) recastForRecords(columns, options);
  followOptions(columns, stager);
  if (!columns.some(({ role }) => ['title', 'path', 'level'].includes(role))) {
    const languages = columns.filter(({ role, name }) => role === 'property' && isLanguage(name));
    for (const column of languages) Object.assign(column, { role: 'title', qualifier: column.name });
  }
  for (const role of ROLES) settleRole(columns, role, stager);
  return columns;
}

/** Gives each column that has no other role its property's key and point, once the layout is chosen. */
export function settleProperties(columns: Column[], stager: FileStager): void {
  for (const column of columns) {
    if (column.role === 'property') settleProperty(column, columns, stager);
    if (column.role !== 'aliases') continue;
    const qualifier = column.name.slice(ALIASES_HEADER.length + 1);
    column.point = qualifier ? pointFor(qualifier, stager.schema.space, stager.point)?.point : undefined;
    if (qualifier && !column.point) column.role = 'ignored';
    else column.field = 'aliases';
  }
}

function named(columns: Column[], name: string): Column[] {
  const exact = columns.filter((column) => column.name === name);
  const alike = exact.length > 0 ? exact : columns.filter((column) => sameHeader(column.name, name));
  return alike.length > 0 ? alike : columns.filter(({ at }) => String(at + 1) === name);
}

function requireNamed(columns: Column[], name: string): Column {
  const [column] = named(columns, name);
  if (column) return column;
  throw noColumn(columns, name);
}

function noColumn(columns: Column[], name: string): Error {
  return invalidFile(`There is no column ${quote(name)}. There are ${columns.map((c) => quote(c.name)).join(', ')}.`);
}

function followOptions(columns: Column[], { options, usedOptions }: FileStager): void {
  const { id, title, path, parentPath, levels = [], parent = [] } = options;
  const isPlaced = !!(path ?? parentPath) || levels.length + parent.length > 0;
  const guessed = new Map(columns.map((column) => [column, column.role]));
  const assign = (role: Role, name: string, rank = -100): void => {
    // `--title label` also names `label_de` and `label_fr`.
    const family = columns.flatMap((column) => {
      const split = splits(column.name).find(([base, rest]) => sameHeader(base, name) && isLanguage(rest));
      return split && role !== 'id' && role !== 'parent' ? [Object.assign(column, { qualifier: split[1] })] : [];
    });
    const found = [...named(columns, name).slice(0, 1), ...family];
    if (found.length === 0) throw noColumn(columns, name);
    for (const column of found) {
      // A column that is named outright goes to the import's point, whatever language its header has.
      const qualifier = family.length > 0 ? column.qualifier : undefined;
      Object.assign(column, { role, rank, qualifier });
      guessed.delete(column);
    }
  };
  if (id && id !== 'none') assign('id', id);
  if (title && title !== 'none') assign('title', title);
  if (path) assign('path', path);
  if (parentPath) assign('parentPath', parentPath);
  for (const [rank, name] of levels.entries()) assign('level', name, rank);
  const parentName = parent.find((name) => named(columns, name).length > 0);
  if (parentName) assign('parent', parentName);
  if (parentName) usedOptions.add('parent');

  for (const [column, role] of guessed) {
    if ((role === 'id' && id) || (role === 'title' && title && !column.qualifier)) column.role = 'property';
    else if (role === 'title' && title) column.role = 'ignored';
    else if (isPlaced && ['parent', 'path', 'parentPath', 'level'].includes(role)) column.role = 'ignored';
  }
}

/** Leaves one column in the role for each point, and each level. The others become properties, or are left out. */
export function settleRole(columns: Column[], role: Role, stager: FileStager): void {
  const { space } = stager.schema;
  const candidates = columns.filter((column) => column.role === role);
  const placed = candidates.map((column) => {
    const match = column.qualifier === undefined ? undefined : pointFor(column.qualifier, space, stager.point);
    column.point = match?.point;
    const key = column.qualifier === undefined ? stager.point.key : match?.point.key;
    // A header with the language outranks one without.
    const nearness = isMainRegion(column.qualifier ?? '') ? 1000 : 1500;
    return { column, key, order: (match ? (match.isExact ? 0 : nearness) : 2000) + column.rank };
  });
  if (placed.length > 0 && placed.every(({ key }) => key === undefined)) {
    if (space.defaultPoint !== space.neutral) throw noLanguage(candidates);
    const chosen = (candidates.find(({ qualifier }) => /^en/i.test(qualifier ?? '')) ?? candidates[0])?.qualifier;
    for (const place of placed) if (place.column.qualifier === chosen) place.key = stager.point.key;
  }
  const taken = new Map<string, (typeof placed)[number]>();
  for (const place of placed.sort((a, b) => a.order - b.order)) {
    const { column, key, order } = place;
    const slot = `${key} ${role === 'level' ? column.rank : ''}`;
    const holder = taken.get(slot);
    if (key === undefined) {
      Object.assign(column, { role: 'ignored', isSpare: role === 'title' });
      stager.warn(0, 'Columns in languages that the settings do not have were left out', quote(column.name));
    } else if (!holder) taken.set(slot, place);
    else if (
      column.point &&
      holder.column.point &&
      compact(column.qualifier ?? '') !== compact(holder.column.qualifier ?? '') &&
      order >= 1000
    )
      Object.assign(column, { role: 'ignored', isSpare: role === 'title' });
    else if (holder.order === order) throw twice(holder.column, column);
    else column.role = role === 'id' || (role === 'title' && !column.qualifier) ? 'property' : 'ignored';
  }
}

function settleProperty(column: Column, columns: Column[], stager: FileStager): void {
  const { space, types } = stager.schema;
  const name = column.name.replace(/[\s\p{Cc}]+/gu, (spaces) => (/\p{Cc}/u.test(spaces) ? ' ' : spaces));
  const own = ownColumn(name);
  const readings: [string, string | undefined][] = own ? [[own.key, own.qualifier]] : splits(name);
  const isQualified = (qualifier: string): boolean => !!own || isLanguage(qualifier) || /[:=]/.test(qualifier);
  const found = readings
    .map(([key, qualifier]) => ({
      key,
      match: qualifier && isQualified(qualifier) && pointFor(qualifier, space, stager.point),
    }))
    .find(({ match }) => match);
  const declared = (key: string): string | undefined =>
    types.all.flatMap(({ properties }) => [...properties.keys()]).find((other) => sameHeader(other, key));
  const isWhole = !found?.match || (!own && declared(name) !== undefined);
  const key = isWhole ? (own && !own.qualifier ? own.key : name) : found.key;
  column.key = own || types.all.some(({ properties }) => properties.has(key)) ? key : (declared(key) ?? key);
  column.point = !isWhole && found.match ? found.match.point : undefined;
  column.isJson = own?.isJson;
  if (!own) column.field = ALIASES.test(compact(key)) ? 'aliases' : SLUG.test(compact(key)) ? 'slug' : undefined;

  const fault = own?.qualifier && !column.point ? 'the settings do not have its point' : keyFault(column.key);
  if (fault) {
    column.role = 'ignored';
    stager.warn(0, 'Columns that cannot be properties were left out', `${quote(name)}: ${fault}`);
    return;
  }
  const twin = columns.find(
    (other) => other.key === column.key && other.point === column.point && other.role === 'property',
  );
  if (twin && twin !== column) throw twice(twin, column);
}

function twice(first: Column, second: Column): Error {
  const [a, b] = [first, second].map(({ name, at }) => `${quote(name)} (column ${at + 1})`);
  return invalidFile(`${a} and ${b} mean the same. Leave one out with --ignore and its number.`);
}

function noLanguage(columns: Column[]): Error {
  const names = columns.map(({ name }) => quote(name)).join(', ');
  return invalidFile(`None of ${names} is in a configured language. Add the language, or name a column with --title.`);
}
