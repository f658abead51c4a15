import { editDistance, editDistances, SPELLING_EDITS } from '../../text/edit-distance.ts';
import { isHangul, keystrokesOf } from '../../text/language/korean.ts';
import { letterCount, type Word } from '../../text/tokens.ts';
import { type Expansion, type MatchType, nonEmpty, oneOf } from './expansion.ts';
import type { Lexicon } from './lexicon.ts';

/** One typo is forgiven from four letters, and two from eight. */
function typosAllowed(word: string): number {
  return Math.min(Math.floor(letterCount(word) / 4), 2);
}

/**
 * The indexed words that are within a word's typos: as they are, in the other number, or, for the last word of a
 * query, by their start.
 */
export function typoExpansions({ text }: Word, lexicon: Lexicon, isLast: boolean): Expansion[] {
  const allowed = typosAllowed(text);
  const found: Partial<Record<MatchType, string[]>> = { typo: [], typoForm: [], typos: [], typosForm: [] };
  // A plural's ending may be letters that the singular lacks.
  const stems = lexicon.analyzer.stemsOf(text).filter((stem) => stem.length >= 3 && text.length - stem.length <= 2);
  const shortest = stems.reduce((a, b) => (b.length < a.length && text.startsWith(b) ? b : a), text);
  for (const word of allowed > 0 ? lexicon.vocabulary.near(shortest, allowed) : []) {
    if (word[0] !== text[0] && Math.abs(word.length - text.length) > allowed + 2) continue;
    const distances = editDistances(text, word);
    const whole = distances.at(-1) as number;
    let loose = isLast && word[0] === text[0] ? Math.min(...distances) : Number.POSITIVE_INFINITY;
    if (whole > 1 && whole <= allowed + 3)
      loose = Math.min(loose, distanceInOtherNumber(text, word, distances, lexicon));
    if (whole <= Math.min(loose, allowed)) found[whole <= 1 ? 'typo' : 'typos']?.push(word);
    else if (loose <= allowed) found[loose <= 1 ? 'typoForm' : 'typosForm']?.push(word);
  }
  return nonEmpty(Object.entries(found).map(([type, words]) => ({ type: type as MatchType, tests: oneOf(words) })));
}

/** `aple` is one edit from the singular of `apples`, and `aples` from the plural of `apple`. */
function distanceInOtherNumber(text: string, word: string, distances: readonly number[], lexicon: Lexicon): number {
  let least = Number.POSITIVE_INFINITY;
  for (let cut = 1; cut <= 3; cut++) {
    if (word.length - cut >= 3 && lexicon.isSameNoun(word, word.slice(0, -cut)))
      least = Math.min(least, distances.at(-1 - cut) ?? least);
    if (text.length - cut >= 4 && lexicon.isSameNoun(text, text.slice(0, -cut)))
      least = Math.min(least, editDistance(text.slice(0, -cut), word));
  }
  // Where the ending changes a letter, as in berry and berries, only the stems are alike.
  for (const language of lexicon.analyzer.languages) {
    const [own, other] = [language.stem(text), language.stem(word)];
    if (own.length >= 4 && own.length >= text.length - 2 && other.length >= word.length - 2)
      least = Math.min(least, editDistance(own, other));
  }
  return least;
}

/** Qualities are rounded to this, so that similar words share an expansion. */
const QUALITY_STEP = 0.04;
/** What a misspelling is worth that is as near to a word as can be. */
const BEST_QUALITY = 0.85;
/** Added to the distance: of another first letter, and of a match by the other number or by the start alone. */
const PENALTIES = { firstLetter: 0.5, otherNumber: 0.25, start: 0.6 };

/**
 * For a word that the tree lacks, the indexed words that it may be a misspelling of, the likeliest first. They may be
 * further away than `typoExpansions` allows, if the slips are usual ones.
 */
export function similarExpansions(word: Word, lexicon: Lexicon, isLast: boolean): Expansion[] {
  const spell = isHangul(word.text) ? keystrokesOf : (text: string): string => text;
  const text = spell(word.text);
  const length = letterCount(text);
  if (length < 4) return [];
  const limit = Math.min(0.3 * length, 3);
  const typos = new Set(
    typoExpansions(word, lexicon, isLast).flatMap(({ tests }) =>
      tests.flatMap((test) => (test.op === 'oneOf' ? test.terms : [])),
    ),
  );
  const byQuality = new Map<number, string[]>();
  const near = lexicon.vocabulary.near(word.text, text === word.text ? Math.ceil(limit) : 1);
  for (const candidate of new Set([...typos, ...near])) {
    // It has the word as typed, which another expansion says better.
    if (candidate.length > word.text.length + 2 && candidate.includes(word.text)) continue;
    const other = spell(candidate);
    const isAlike = other[0] === text[0];
    if (
      !typos.has(candidate) &&
      (Math.abs(other.length - text.length) > limit + 2 || (!isAlike && other[1] !== text[1]))
    )
      continue;
    const distances = editDistances(text, other, SPELLING_EDITS);
    let distance = distances.at(-1) as number;
    if (distance <= limit + 3) {
      const endings = [1, 2].filter((cut) => lexicon.isSameNoun(candidate, candidate.slice(0, -cut)));
      for (const cut of endings)
        distance = Math.min(distance, (distances.at(-1 - cut) ?? distance) + PENALTIES.otherNumber);
    }
    if (typos.has(candidate))
      distance = Math.min(distance, Math.min(...distances) + PENALTIES.start + (isLast ? 0 : 1));
    if (!isAlike) distance += PENALTIES.firstLetter;
    if (distance > limit && !typos.has(candidate)) continue;
    const quality =
      Math.max(1, Math.round((BEST_QUALITY * (1 - Math.min(distance / length, 1)) ** 2) / QUALITY_STEP)) * QUALITY_STEP;
    byQuality.set(quality, [...(byQuality.get(quality) ?? []), candidate]);
  }
  return [...byQuality]
    .sort(([a], [b]) => b - a)
    .map(([quality, words]) => ({ type: 'similar', quality, tests: oneOf(words) }));
}
