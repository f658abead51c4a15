import { LRUCache } from 'lru-cache';
import { fieldText, joinTexts } from '../../src/search/document/analysis.ts';
import type { Analyzer } from '../../src/search/document/analyzer.ts';
import { GUARD_MARKS, GUARDED_FIELDS, gradedBody, type TokenizedText } from '../../src/search/document/body.ts';
import type { BodySource } from '../../src/search/document/body-sources.ts';
import type { TextField } from '../../src/search/document/document.ts';
import { RESERVED_KEYS } from '../../src/search/document/values.ts';
import { byCodeUnit } from '../../src/text/collation.ts';
import { foldersOf, type Lineage } from '../../src/tree/model/lineage.ts';
import { termsOf } from '../../src/tree/permissions/item-filters.ts';

export interface ProjectedBody {
  readonly texts: ReadonlyMap<TextField, string>;
  /** The guards of the guarded fields. */
  readonly values: Record<string, string[]>;
}

/** A file's analysed text, which all points that read it in one language share, as do its copies. */
const analysed = new LRUCache<string, Map<TextField, string>>({
  maxSize: 4_000_000,
  sizeCalculation: (fields) => [...fields.values()].reduce((sum, line) => sum + line.length, 1),
});

/**
 * Text that every reader of the hit may read is graded by its length. The rest goes into the guarded fields, each with
 * what a caller needs for all of its sources. More sources than fields share one, which can hide text but not show it.
 */
export function projectBody(sources: readonly BodySource[], analyzer: Analyzer): ProjectedBody {
  const tokenized = ({ text, variant }: BodySource): TokenizedText => ({
    text,
    tokens: analyzer.tokensOf(text),
    language: analyzer.languageOf(variant.key),
  });
  const open = sources.filter((source) => audienceOf(source) === '');
  const [first] = open;
  const file = open.length === 1 ? first?.variant.file : undefined;
  const languages = first && [analyzer.language.code === 'ja', analyzer.languageOf(first.variant.key).code];
  const key = file && JSON.stringify([file.hash, file.mediaType, first?.text.length, languages]);
  const graded = (key && analysed.get(key)) || gradedBody(open.map(tokenized));
  if (key) analysed.set(key, graded);

  const [texts, values] = [new Map(graded), {} as Record<string, string[]>];
  const audiences = [...new Set(sources.map(audienceOf))].filter(Boolean).sort(byCodeUnit);
  const fieldOf = new Map(
    audiences.map((each, at) => [
      each,
      GUARDED_FIELDS[Math.floor((at * Math.min(GUARDED_FIELDS.length, audiences.length)) / audiences.length)],
    ]),
  );
  for (const field of new Set(fieldOf.values()) as Set<TextField>) {
    const group = sources.filter((source) => fieldOf.get(audienceOf(source)) === field);
    const lines = group.map(tokenized).map(({ text, tokens, language }) => fieldText(text, tokens, language));
    texts.set(field, lines.reduce(joinTexts, ''));
    Object.assign(values, guardOf(field, group));
  }
  return { texts, values };
}

/** The same for sources that the same callers may read, and close in order for similar ones. Empty for all readers. */
function audienceOf({ holder, included, isPrivate }: BodySource): string {
  const place = idsOf(included ?? null).join('/');
  return `${isPrivate ? '~' : ''}${scheduledBlocks(holder)}${place}`;
}

function scheduledBlocks(holder: Lineage): string[] {
  return foldersOf(holder).flatMap(({ id, kind, schedules }) => (kind === 'content' && schedules ? id : []));
}

function guardOf(field: TextField, sources: readonly BodySource[]): Record<string, string[]> {
  const files = sources.flatMap(({ included, variant }) => (included ? { included, variant } : []));
  const any = [
    ...sources.flatMap(({ holder, isPrivate }) => [
      ...scheduledBlocks(holder),
      ...(isPrivate ? [GUARD_MARKS.private] : []),
    ]),
    ...files.flatMap(({ included }) => [...idsOf(included), ...termsOf(included.folder, included.folder.variants)]),
  ];
  const within = files.length > 0 ? common(files.map(({ included }) => idsOf(included))) : [GUARD_MARKS.noFile];
  return {
    [RESERVED_KEYS.guard(field, 'within')]: within,
    [RESERVED_KEYS.guard(field, 'all')]: common(
      files.map(({ included, variant }) => termsOf(included.folder, [variant])),
    ),
    [RESERVED_KEYS.guard(field, 'any')]: [...new Set(any)],
  };
}

function idsOf(lineage: Lineage | null): string[] {
  return foldersOf(lineage).map(({ id }) => id);
}

function common([first = [], ...others]: readonly string[][]): string[] {
  return first.filter((value) => others.every((list) => list.includes(value)));
}
