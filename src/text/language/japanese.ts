/** Kana are folded to hiragana here. */
const LONG_VOWEL = 'ー';
const KANA = /^[ぁ-ゖー]$/;
/** The syllables in which loan words from -er, -or, -ar and -y end. */
const LOAN_ENDING = /^[あかがさざただなはばぱまやらわぁゃりぃにじ]$/;
const SMALL = 'あぁいぃうぅえぇおぉつっやゃゆゅよょわゎ';

/**
 * The other usual spellings of a run of characters. The long-vowel mark at the end of a loan word of three kana or more
 * is optional: プリンター and プリンタ. In a shorter one it makes another word.
 */
export function longVowelSpellings(run: readonly string[]): string[][] {
  const isLoanEnd = (index: number): boolean =>
    index >= 2 && LOAN_ENDING.test(run[index] ?? '') && run.slice(index - 2, index).every((kana) => KANA.test(kana));
  const ends = [...run.keys()].filter(isLoanEnd).slice(-4);
  const toggled = ends.flatMap((index) => {
    if (run[index + 1] === LONG_VOWEL) return [run.toSpliced(index + 1, 1)];
    return index + 1 < run.length ? [run.toSpliced(index + 1, 0, LONG_VOWEL)] : [];
  });
  const short = run.filter((kana, index) => kana !== LONG_VOWEL || !isLoanEnd(index - 1));
  return short.length < run.length - 1 ? [...toggled, short] : toggled;
}

/** What a kana turns into on a keyboard with one more key: は becomes ば or ぱ, and つ becomes っ. */
export function modifiedKana(kana: string): string[] {
  const voiced = ['\u3099', '\u309a'].map((mark) => (kana.normalize('NFD').charAt(0) + mark).normalize('NFC'));
  const at = SMALL.indexOf(kana);
  const small = at >= 0 && at % 2 === 0 ? [SMALL.charAt(at + 1)] : [];
  return [...voiced, ...small].filter((other) => other !== kana && KANA.test(other));
}
