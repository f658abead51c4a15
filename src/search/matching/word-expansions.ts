import { compactCode } from '../../text/codes.ts';
import { longVowelSpellings, modifiedKana } from '../../text/language/japanese.ts';
import { isHangul, keystrokesOf } from '../../text/language/korean.ts';
import { letterCount, type Token, tokensOf, type Word } from '../../text/tokens.ts';
import { derived } from '../document/analysis.ts';
import type { WordTest } from '../engine/condition.ts';
import { type Expansion, inARow, nonEmpty, oneOf, phraseTests } from './expansion.ts';
import type { Lexicon } from './lexicon.ts';

/** The tests for a word in either number, also where the text splits it or joins it over a folder's boundary. */
export function exactTests(word: string, lexicon: Lexicon): WordTest[] {
  const forms = lexicon.formsOf(word);
  return [...oneOf([...forms, derived('spelling', word)]), ...lexicon.splitsOf(word).map((parts) => inARow(parts))];
}

/** The ways in which a text can have a word of letters as it was typed. The last word of a query may be unfinished. */
export function wordExpansions(word: Word, lexicon: Lexicon, isLast: boolean): Expansion[] {
  const { text, spelled } = word;
  const bases = lexicon.basesOf(word);
  const endings = bases.map((base) => lexicon.endingIn(base));
  const exact = [
    ...oneOf([
      spelled,
      ...bases.slice(1).flatMap((base) => lexicon.formsOf(base)),
      ...endings.flatMap(({ prefixed }) => prefixed),
    ]),
    ...exactTests(text, lexicon),
  ];
  const stems = bases.flatMap((base) => lexicon.analyzer.stemsOf(base));
  return nonEmpty([
    { type: 'exact', tests: exact },
    { type: 'form', tests: oneOf(stems.flatMap((stem) => [stem, derived('stem', stem)])) },
    { type: 'end', tests: oneOf(endings.flatMap(({ compounds }) => compounds)), part: text },
    { type: 'start', tests: isLast ? startTests(text, lexicon) : [], part: text },
    { type: 'part', tests: partTests(text, lexicon), part: text },
  ]);
}

export function startTests(word: string, lexicon: Lexicon): WordTest[] {
  const keystrokes = isHangul(word) ? [inARow([derived('spelling', keystrokesOf(word))], true)] : [];
  return [inARow([word], true), ...keystrokes, ...lexicon.splitsOf(word, true, 2).map((parts) => inARow(parts, true))];
}

/** A Korean syllable says as much as a short word. Three letters are inside too many words by chance. */
function partTests(text: string, { vocabulary }: Lexicon): WordTest[] {
  const length = letterCount(text);
  if (isHangul(text) || length >= 4) {
    return vocabulary.isFull
      ? [{ op: 'infix', text }]
      : oneOf(vocabulary.containing(text).filter((other) => other !== text));
  }
  return length === 3 ? oneOf(vocabulary.startingWith(text).filter((other) => letterCount(other) >= 6)) : [];
}

/** The ways in which a text can have a number, or a code such as `AB-123`, whose parts count in their order. */
export function codeExpansions(
  code: readonly Token[],
  lexicon: Lexicon,
  isLast: boolean,
  isAlone: boolean,
): Expansion[] {
  const last = code.at(-1) as Token;
  const compact = compactCode(code);
  // Zeros in front of a number alone make it a code, such as 007.
  const words = isAlone && code.length === 1 && last.spelled.startsWith('0') ? [{ ...last, text: last.spelled }] : code;
  const forms = last.kind === 'letters' ? lexicon.formsOf(last.text).slice(1) : [];
  const exact = [
    ...phraseTests(words),
    ...forms.flatMap((form) => phraseTests(code.with(-1, { ...last, text: form, spelled: form }))),
    ...oneOf(
      [compact ?? [], code.length === 1 ? (words[0] as Word).text : []].flat().map((text) => derived('spelling', text)),
    ),
  ];
  if (compact && tokensOf(compact).length < code.length) exact.push(...phraseTests(tokensOf(compact)));
  if (compact && code.length === 1 && compact !== last.text) exact.push(...oneOf([compact]));
  if (code.length === 1 && /^[1-9]\d{3,14}$/.test(last.text)) exact.push(inARow(last.text.split(/(?=(?:\d{3})+$)/)));
  const typed = code.map((token) =>
    token === last && last.spelled.startsWith('0') ? { ...last, text: last.spelled } : token,
  );
  const start = [...phraseTests(typed, true), ...(compact ? [inARow([derived('spelling', compact)], true)] : [])];
  return nonEmpty([
    { type: 'exact', tests: exact },
    { type: 'start', tests: isLast ? start : [], part: code.length === 1 ? last.spelled : undefined },
  ]);
}

/** The ways in which a text can have a run of characters of a script without spaces. */
export function runExpansions(run: readonly Word[], isLast: boolean): Expansion[] {
  const spellings = longVowelSpellings(run.map(({ text }) => text));
  // In Thai and its neighbours, the last letter may still lack its marks.
  const mayGrow = isLast && run.length > 1 && /^[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]/.test(run.at(-1)?.text ?? '');
  return nonEmpty([
    {
      type: 'exact',
      tests: [...phraseTests(run), ...spellings.flatMap((characters) => phraseTests(runOf(characters)))],
    },
    { type: 'start', tests: mayGrow ? phraseTests(run, true) : [] },
  ]);
}

export function runOf(characters: readonly string[]): Word[] {
  return characters.map((text) => ({ text, spelled: text, accented: undefined, kind: 'unspaced' }));
}

/** What the last word may become when a keyboard is still composing its last syllable or kana. */
export function composingExpansions(words: readonly Word[], lexicon: Lexicon): Expansion[] {
  const { text, kind } = words.at(-1) as Word;
  const settled = isHangul(text) ? text.slice(0, -1) : '';
  const kana = kind === 'unspaced' ? modifiedKana(text) : [];
  const tests = kana.flatMap((last) => phraseTests([...words.slice(0, -1), ...runOf([last])]));
  // The syllables before the last are settled. They may lie inside a compound, or reach over a space.
  if (settled) {
    const compounds = lexicon.vocabulary
      .containing(settled)
      .filter((word) => keystrokesOf(word).includes(keystrokesOf(text)));
    tests.push(...oneOf(compounds), ...lexicon.splitsOf(settled, true, 2).map((parts) => inARow(parts, true)));
    if (settled.length > 1) tests.push(...oneOf([settled]));
  }
  return nonEmpty([{ type: 'start', tests }]);
}
