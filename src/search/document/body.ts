import type { Language } from '../../text/language/language.ts';
import type { Token } from '../../text/tokens.ts';
import { fieldText, joinTexts } from './analysis.ts';
import type { TextField } from './document.ts';

/** The characters of a file's text, and of a page's content, that are searched unless the settings say otherwise. */
export const TEXT_LENGTH = 200_000;

/**
 * The fields of a text, by how much it is about a word, the most first. `salience` is the least that BM25 gives a word
 * there, on a scale from 0 to 1. So one mention in a note counts as much as many in a book.
 */
const GRADES = [
  { field: 'body3', salience: 0.62, weight: 0.6, wording: 'a text that is about it' },
  { field: 'body2', salience: 0.3, weight: 0.35, wording: 'the text' },
  { field: 'body1', salience: 0, weight: 0.15, wording: 'a long text, in passing' },
] as const;

const BM25 = { k1: 1.2, b: 0.75, averageWords: 500 };

/** For text that some who may read the page may not: included files, scheduled content and its private properties. */
export const GUARDED_FIELDS: readonly TextField[] = ['guarded1', 'guarded2', 'guarded3', 'guarded4'];

/** In a guard: no source is a file, so no grant is needed; and a source is private. */
export const GUARD_MARKS = { noFile: '*', private: 'private' } as const;

/** The fields for what lies inside a hit. Each weighs less than a property does by default. */
export const BODY_FIELDS: readonly { field: TextField; weight: number; wording: string }[] = [
  { field: 'metadata', weight: 0.8, wording: "the file's metadata" },
  ...GRADES,
  ...GUARDED_FIELDS.map((field) => ({ field, weight: 0.3, wording: 'included or scheduled text' })),
];

const MARKS = new Map(BODY_FIELDS.map(({ field }, index) => [field, `§${index}`]));

/** What stands in a vocabulary once a document has had this body field, so that queries can leave out the others. */
export function bodyMarkOf(field: TextField): string | undefined {
  return MARKS.get(field);
}

export interface TokenizedText {
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly language: Language;
}

/** The texts go whole into the field that one mention earns at their length, and frequent words into better ones too. */
export function gradedBody(texts: readonly TokenizedText[]): Map<TextField, string> {
  const length = texts.reduce((sum, { tokens }) => sum + tokens.length, 0);
  const damping = BM25.k1 * (1 - BM25.b + (BM25.b * length) / BM25.averageWords);
  const fieldFor = (count: number): TextField =>
    (GRADES.find(({ salience }) => count / (count + damping) >= salience) ?? GRADES[2]).field;
  const own = fieldFor(1);
  const lines = texts.map(({ text, tokens, language }) => fieldText(text, tokens, language));
  const fields = new Map([[own, lines.reduce(joinTexts, '')]]);
  const counts = new Map<string, number>();
  for (const term of own === GRADES[0].field ? [] : (fields.get(own)?.split(' ') ?? [])) {
    if (term !== '|') counts.set(term, (counts.get(term) ?? 0) + 1);
  }
  for (const [term, count] of counts) {
    const field = fieldFor(count);
    if (field !== own) fields.set(field, joinTexts(fields.get(field) ?? '', term));
  }
  return fields;
}
