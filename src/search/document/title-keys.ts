import type { Language } from '../../text/language/language.ts';
import { cut, type Token, type Word } from '../../text/tokens.ts';
import { any, type Condition, is } from '../engine/condition.ts';
import type { Spelling } from './analysis.ts';

/** A key is a whole title, alias or query in one term, so that one look-up tells whether two are the same. */
const LONGEST_KEY = 300;

/** Control characters, which a query never has. */
export const KEY_MARKS = { folded: '\u0001', alias: '\u0002', externalId: '\u0003' } as const;

/** With all that is not case kept. */
export function exactKey(text: string): string {
  const lower = text.replaceAll('İ', 'i').toLowerCase().normalize('NFC');
  return cut(lower.replace(/[\s\p{Cc}]+/gu, ' '), LONGEST_KEY);
}

/** Without spaces, so that joined and split words give one key. Only two numbers stay apart. */
export function wordsKey(words: readonly Word[], form: Spelling | ((word: Word) => string) = 'text'): string {
  let key = '';
  let before: Word | undefined;
  for (const word of words) {
    if (before?.kind === 'number' && word.kind === 'number') key += ' ';
    key += typeof form === 'string' ? word[form] : form(word);
    before = word;
  }
  return cut(key, LONGEST_KEY);
}

/** The stems of the words that are no stop words. */
export function stemsKey(text: string, tokens: readonly Token[], language: Language): string {
  const content = tokens.filter((token) => !language.isStopWord(text, token));
  return wordsKey(content.length > 0 ? content : tokens, ({ text, kind }) =>
    kind === 'letters' ? language.stem(text) : text,
  );
}

/** Folded, spelled out and stemmed. */
export function foldedKeys(text: string, tokens: readonly Token[], language: Language): string[] {
  if (tokens.every(({ kind }) => kind === 'unspaced')) return [wordsKey(tokens)];
  return [...new Set([wordsKey(tokens), wordsKey(tokens, 'spelled'), stemsKey(text, tokens, language)])];
}

/** A title's keys. A folded one that equals the exact one is left out, as it is for most Chinese titles. */
export function titleKeys(title: string, tokens: readonly Token[], language: Language): string[] {
  const exact = exactKey(title);
  const others = foldedKeys(title, tokens, language).filter((key) => key !== exact && key !== '');
  return [exact, ...others.map((key) => KEY_MARKS.folded + key)];
}

/** What `titleKeys` holds for a title with one of these folded keys. */
export function asTitleKeys(keys: readonly string[]): string[] {
  return [...new Set(keys)].flatMap((key) => [key, KEY_MARKS.folded + key]);
}

/** A key for an external id with capitals, so that it is found in any case. One without is found by its own field. */
export function externalIdKeys(externalId: string | null): string[] {
  return externalId && externalId !== externalId.toLowerCase() ? [KEY_MARKS.externalId + exactKey(externalId)] : [];
}

export function isExternalId(texts: readonly string[]): Condition {
  const keys = texts.map((text) => KEY_MARKS.externalId + exactKey(text));
  return any([
    is(
      'externalId',
      texts.map((text) => text.toLowerCase()),
    ),
    is('keys', keys),
  ]);
}
