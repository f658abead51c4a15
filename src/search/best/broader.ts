import { broaderNames } from '../../text/language/wordnet.ts';
import type { WordTest } from '../engine/condition.ts';
import { type Expansion, inARow, nonEmpty } from '../matching/expansion.ts';
import type { Lexicon } from '../matching/lexicon.ts';

/** What another name of the thing is worth, then the name of its kind, and that of the kind above. */
const QUALITIES = [0.6, 0.45, 0.25];
const MAX_PHRASES = 3;

/** For an English noun that the tree lacks: the indexed names of the same thing, and of the kinds that it belongs to. */
export function broaderExpansions(word: string, lexicon: Lexicon): Expansion[] {
  const english = lexicon.analyzer.languages.find(({ code }) => code === 'en');
  if (!english || !/^[a-z]{3,}$/.test(word)) return [];
  const singulars = [word.slice(0, -1), word.slice(0, -2), `${word.slice(0, -3)}y`].filter((other) =>
    english.isSameNoun(word, other),
  );
  const levels = [...singulars, word].map(broaderNames).find((found) => found.flat().length > 0) ?? [];
  const testsOf = (name: string): WordTest[] => {
    const words = lexicon.analyzer.tokensOf(name).map(({ text }) => text);
    const rows = lexicon.formsOf(words.at(-1) ?? '').map((last) => words.with(-1, last));
    return rows.filter((row) => row.every((each) => lexicon.vocabulary.has(each))).map((row) => inARow(row));
  };
  return nonEmpty(
    levels.map((names, level) => {
      const tests = names.flatMap(testsOf);
      const phrases = tests.filter(({ op }) => op === 'phrase').slice(0, MAX_PHRASES);
      return {
        type: 'broader',
        quality: QUALITIES[level],
        tests: [...tests.filter(({ op }) => op !== 'phrase'), ...phrases],
      };
    }),
  );
}
