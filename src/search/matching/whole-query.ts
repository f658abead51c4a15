import { conjunctsOf } from '../../text/language/noun-phrase.ts';
import { cut, type Token } from '../../text/tokens.ts';
import { derived, headText } from '../document/analysis.ts';
import { asTitleKeys, exactKey, isExternalId, KEY_MARKS, stemsKey, wordsKey } from '../document/title-keys.ts';
import { all, any, type Condition, hasWords, is, not } from '../engine/condition.ts';
import { oneOf } from './expansion.ts';
import type { QueryText, Term } from './terms.ts';

/** An engine builds an automaton for a prefix, at a cost that grows fast with its length. */
const LONGEST_START = 40;
const LONGEST_MINIMAL_PAIR = 6;

/** How a folder's names compare with a query as a whole. Both kinds of match rank by these conditions. */
export class WholeQuery {
  readonly folded: readonly string[];
  readonly #stemmed: readonly string[];
  /** The keys of all that comes before, and after, each gap between two terms. */
  readonly #starts: string[] = [];
  readonly #ends: string[] = [];

  constructor(
    private readonly query: QueryText,
    terms: readonly Term[],
  ) {
    const { text, tokens, lexicon } = query;
    this.folded = [wordsKey(tokens), wordsKey(tokens, 'spelled')];
    this.#stemmed = lexicon.analyzer.languages.map((language) => stemsKey(text, tokens, language));
    for (const term of terms.slice(1, 41)) {
      const gap = tokens.indexOf(term.tokens[0] as Token);
      this.#starts.push(wordsKey(tokens.slice(0, gap)));
      this.#ends.push(wordsKey(tokens.slice(gap)));
    }
  }

  get isTitle(): Condition {
    return is('keys', [exactKey(this.query.text)]);
  }

  get isFoldedTitle(): Condition {
    return is('keys', asTitleKeys(this.folded));
  }

  get isStemmedTitle(): Condition {
    return is('keys', asTitleKeys([...this.folded, ...this.#stemmed]));
  }

  get isAlias(): Condition {
    return is(
      'keys',
      [...new Set([...this.folded, ...this.#stemmed])].map((key) => KEY_MARKS.alias + key),
    );
  }

  get isExternalId(): Condition {
    return isExternalId([this.query.text]);
  }

  get startsTitle(): Condition {
    return any(asTitleKeys([cut(this.folded[0] ?? '', LONGEST_START)]).map((text) => ({ op: 'keyStart', text })));
  }

  get endsWithTitle(): Condition {
    return is('keys', asTitleKeys(this.#ends));
  }

  get isParentThenTitle(): Condition {
    return all([is('parentKey', this.#starts), this.endsWithTitle]);
  }

  get isTitleThenParent(): Condition {
    return all([is('parentKey', this.#ends), is('keys', asTitleKeys(this.#starts))]);
  }

  /** No word of the title has the letters of a typed word with other accents. */
  get hasAccentsAsTyped(): Condition {
    const words = this.query.tokens.filter(({ kind }) => kind === 'letters');
    const inTitle = (terms: string[]): Condition => hasWords('title', oneOf(terms));
    // People leave accents out. That another word is meant is likely only of a short one that stands alone.
    const [only] =
      words.length === 1 ? words.filter(({ text, accented }) => !accented && text.length <= LONGEST_MINIMAL_PAIR) : [];
    const { lexicon } = this.query;
    // A German plural may differ from its singular by an umlaut.
    const forms = !only ? [] : lexicon.analyzer.language.code === 'de' ? [only.text] : lexicon.formsOf(only.text);
    const plain = inTitle(forms.map((form) => derived('accent', form)));
    const accented = [...new Map(words.map((word) => [word.accented, word.text]))]
      .slice(0, 8)
      .flatMap(([accented, text]) =>
        accented ? all([inTitle([text]), not(inTitle([derived('spelling', accented)]))]) : [],
      );
    return not(any([plain, ...accented]));
  }

  /** The indices of the tokens that name what the query asks for. */
  get heads(): number[] {
    const { text, tokens, lexicon } = this.query;
    return conjunctsOf(text, tokens, lexicon.analyzer.language).flatMap(({ head }) => head ?? []);
  }

  /** The title names the thing that the query does. */
  get hasSameHead(): Condition {
    const { tokens, lexicon } = this.query;
    const words = this.heads.map((head) => headText(tokens, head, lexicon.analyzer.language));
    const forms = words.flatMap((word) => [...lexicon.formsOf(word), ...lexicon.endingIn(word).compounds]);
    return hasWords('title', oneOf(forms.map((form) => derived('head', form))));
  }
}
