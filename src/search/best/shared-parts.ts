import { isHangul } from '../../text/language/korean.ts';
import type { Token } from '../../text/tokens.ts';
import { type Expansion, oneOf, phraseTests } from '../matching/expansion.ts';
import type { Lexicon } from '../matching/lexicon.ts';

/** A part of a query's word that indexed words have too. */
export interface SharedPart extends Expansion {
  /** Which half of the query's word it lies in. A folder may have each half in another word. */
  readonly half: 0 | 1;
}

/** What a part is worth that is an indexed word as it stands, and one that is only the start or end of a longer one. */
const QUALITY = { word: 0.8, edge: 0.6 };
const SHORTEST_ROOT = 5;
const LONGEST_SUFFIX = 4;
/** A longer run of letters is no compound that someone typed. */
const LONGEST_COMPOUND = 48;

/**
 * The parts that a word shares with indexed words: whole words inside it, as `shelf` is in `bookshelf`, and starts or ends
 * that two compounds have in common, as `Kraftfahrzeugmechaniker` and `Kraftfahrzeugtechnik` do.
 */
export function sharedParts(word: string, lexicon: Lexicon): SharedPart[] {
  const shortest = isHangul(word) ? 2 : 4;
  const joinsCompounds = lexicon.analyzer.languages.some((language) => language.joinsCompounds);
  const found = new Map<string, { start: number; end: number; isWord: boolean; words: Set<string> }>();
  for (let start = 0; start + shortest <= word.length && word.length <= LONGEST_COMPOUND; start++) {
    const probe = word.slice(start, start + shortest);
    for (const other of lexicon.vocabulary.containing(probe)) {
      const at = other.indexOf(probe);
      // The part starts earlier, and was met there.
      if (start > 0 && at > 0 && word[start - 1] === other[at - 1]) continue;
      let end = start + shortest;
      while (end < word.length && word[end] === other[at + end - start]) end++;
      const part = word.slice(start, end);
      const endsOther =
        lexicon.isSameNoun(other.slice(at), part) || lexicon.isSameNoun(other.slice(at), word.slice(start));
      const endsOwn = end >= word.length - 2;
      const isWord = at === 0 && endsOther;
      const isSplit =
        start === 0 &&
        !endsOwn &&
        lexicon.formsOf(word.slice(end)).some((rest) => rest.length >= shortest && lexicon.vocabulary.has(rest));
      // Short parts are shared by chance: more so inside a word, and in a language that seldom joins its nouns.
      const atOwnEdge = start === 0 || endsOwn;
      const spare = isWord ? (atOwnEdge ? 0 : 1) : isSplit ? 0 : (atOwnEdge ? 1 : 3) + (joinsCompounds ? 0 : 1);
      if (part.length < shortest + spare || (at > 0 && !endsOther)) continue;
      const key = `${start} ${end} ${isWord}`;
      found.set(key, found.get(key) ?? { start, end, isWord, words: new Set() });
      found.get(key)?.words.add(other);
    }
  }
  return [...found.values()].flatMap(({ start, end, isWord, words }) => {
    const quality = QUALITY[isWord ? 'word' : 'edge'];
    return halvesOf(start, end, word.length).map(([half, share]): SharedPart => {
      return { type: 'shared', half, quality: quality * share, part: word.slice(start, end), tests: oneOf(words) };
    });
  });
}

/** The indexed words that differ from a word only in a short ending, as `plumber` does from `plumbing`. */
export function relativesOf(word: string, { vocabulary }: Lexicon): string[] {
  const root = word.slice(0, Math.max(SHORTEST_ROOT, word.length - LONGEST_SUFFIX));
  if (root.length < SHORTEST_ROOT) return [];
  const isRelative = (other: string): boolean =>
    other.length - LONGEST_SUFFIX <= root.length || other.startsWith(word.slice(0, other.length - LONGEST_SUFFIX));
  return vocabulary
    .startingWith(root)
    .filter((other) => other !== word && other.length <= word.length + LONGEST_SUFFIX && isRelative(other));
}

/** The halves of a word that a part counts for, each with the share of a half that it is long. */
function halvesOf(start: number, end: number, length: number): [half: 0 | 1, share: number][] {
  const half = start + end > length ? 1 : 0;
  const halves = (2 * (end - start)) / length;
  return halves > 1.2
    ? [
        [half, 1],
        [half === 0 ? 1 : 0, halves - 1],
      ]
    : [[half, Math.min(halves, 1)]];
}

/** The same for a word of a script without spaces, and for the words in a code. */
export function sharedTokens(tokens: readonly Token[], lexicon: Lexicon): SharedPart[] {
  const spans: [start: number, end: number][] = [];
  if (tokens[0]?.kind !== 'unspaced') {
    for (const [at, { kind, text }] of tokens.entries())
      if (kind === 'letters' && text.length >= 3) spans.push([at, at + 1]);
  } else {
    // One Han character is a word. It takes three kana to make one.
    const shortest = tokens.every(({ text }) => /\p{sc=Han}/u.test(text)) ? 1 : 3;
    for (let length = Math.min(tokens.length - 1, 6); length >= shortest; length--) {
      spans.push([0, length], [tokens.length - length, tokens.length]);
    }
  }
  return spans.flatMap(([start, end]) => {
    const [first] = tokens.slice(start, end) as [Token];
    const tests = first.kind === 'letters' ? oneOf(lexicon.formsOf(first.text)) : phraseTests(tokens.slice(start, end));
    return halvesOf(start, end, tokens.length).map(
      ([half, share]): SharedPart => ({ type: 'shared', half, quality: QUALITY.edge * share, tests }),
    );
  });
}
