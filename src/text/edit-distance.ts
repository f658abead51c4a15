/** What each edit costs. Letters are code points. */
export interface EditCosts {
  replace(a: string, b: string): number;
  /** Of a letter that one word has and the other lacks. `before` is the letter in front of it. */
  insert(letter: string, before: string | undefined): number;
  readonly swap: number;
}

/** Every insertion, deletion, replacement and swap of neighbours is one edit. */
export const PLAIN_EDITS: EditCosts = { replace: () => 1, insert: () => 1, swap: 1 };

const VOWELS = 'aeiouyаеиоуыэюяαεηιουω';
const SOUND_ALIKE = ['ckq', 'csz', 'fv', 'vw', 'mn', 'dt', 'bp', 'gj', 'xs', 'ij'];

/** The slips that people make most cost least: a doubled letter, a wrong vowel, a letter that sounds alike. */
export const SPELLING_EDITS: EditCosts = {
  replace(a, b) {
    if (VOWELS.includes(a) && VOWELS.includes(b)) return 0.7;
    return SOUND_ALIKE.some((letters) => letters.includes(a) && letters.includes(b)) ? 0.8 : 1.1;
  },
  insert: (letter, before) => (letter === before ? 0.4 : VOWELS.includes(letter) || letter === 'h' ? 0.7 : 0.9),
  swap: 0.6,
};

/** The edit distance from `word` to each start of `other`, by that start's length. The last is to all of `other`. */
export function editDistances(word: string, other: string, costs: EditCosts = PLAIN_EDITS): number[] {
  const [a, b] = [[...word], [...other]];
  const insertions = b.map((letter, j) => costs.insert(letter, b[j - 1]));
  let above: number[] = [];
  let row = [0];
  for (const [j, cost] of insertions.entries()) row.push((row[j] as number) + cost);
  for (const [i, letter] of a.entries()) {
    const deletion = costs.insert(letter, a[i - 1]);
    const next = [(row[0] as number) + deletion];
    for (let j = 0; j < b.length; j++) {
      const theirs = b[j] as string;
      let cost = (row[j] as number) + (letter === theirs ? 0 : costs.replace(letter, theirs));
      cost = Math.min(cost, (row[j + 1] as number) + deletion, (next[j] as number) + (insertions[j] as number));
      if (i > 0 && letter === b[j - 1] && theirs === a[i - 1])
        cost = Math.min(cost, (above[j - 1] as number) + costs.swap);
      next.push(cost);
    }
    [above, row] = [row, next];
  }
  return row;
}

export function editDistance(word: string, other: string, costs?: EditCosts): number {
  return editDistances(word, other, costs).at(-1) as number;
}
