import type { Token } from '../tokens.ts';
import type { Language } from './language.ts';

/** One of the things that a title lists, such as `Bar Sets` in `Bars & Bar Sets`. Numbers are indices of tokens. */
export interface Conjunct {
  readonly words: readonly number[];
  /** The word that names the thing. None where the words only describe a later thing, as in `Bath & Shower Mats`. */
  readonly head: number | undefined;
}

const LIST_MARK = /[,;&/|、・，＆]|\s\+\s/;
const ASIDE_MARK = /[([:（：]|\s[-–—]\s/;

/**
 * The main part of a title or a query, as the things that it lists. It ends where a preposition, a measure or a bracket
 * starts to say more about them: `Beds for Dogs`, `Cable 2 m`, `Tea (loose)`.
 */
export function conjunctsOf(text: string, tokens: readonly Token[], language: Language): Conjunct[] {
  const groups: number[][] = [];
  let group: number[] | undefined;
  for (const [index, token] of tokens.entries()) {
    const gap = text.slice(tokens[index - 1]?.end, token.start);
    const isStopWord = language.isStopWord(text, token);
    if (language.isConjunction(token) && isStopWord) {
      group = undefined;
      continue;
    }
    const isMeasure = token.kind === 'number' && /\s$/.test(gap);
    const isPreposition = isStopWord && group !== undefined && !language.hasPostpositions;
    if (groups.length > 0 && (ASIDE_MARK.test(gap) || isMeasure || isPreposition)) break;
    if (LIST_MARK.test(gap)) group = undefined;
    if (isStopWord || token.kind === 'number') continue;
    if (!group) groups.push([index]);
    else group.push(index);
    group = groups.at(-1);
  }
  const heads = groups.map((words) => words.at(language.isHeadFirst ? 0 : -1) as number);
  const isPlural = (index: number | undefined): boolean =>
    language.code === 'en' && /[^s]s$/.test(tokens[index ?? 0]?.text ?? '');
  return groups.map((words, at) => {
    const head = heads[at] as number;
    // A hyphen stands for the rest of a compound in `Garten- und Balkonmöbel`.
    const isModifier = (isPlural(heads.at(-1)) && !isPlural(head)) || text.charAt(tokens[head]?.end ?? 0) === '-';
    return { words, head: isModifier && at < groups.length - 1 ? undefined : head };
  });
}

/** The words after which a name says what it is not about. */
const EXCLUDING: Record<string, RegExp> = {
  da: /^(uden|undtagen)$/,
  de: /^(ohne|ausser|ausgenommen)$/,
  en: /^(without|except|excluding|excl)$/,
  es: /^(sin|excepto|salvo)$/,
  fr: /^(sans|sauf|hormis)$/,
  it: /^(senza|eccetto|esclus[aeio])$/,
  nb: /^(uten|unntatt)$/,
  nl: /^(zonder|behalve|uitgezonderd|exclusief)$/,
  pl: /^(bez|oprocz)$/,
  pt: /^(sem|excep?to)$/,
  ru: /^(без|кроме)$/,
  sv: /^(utan|utom)$/,
};

/** The indices of the tokens that an "except" or "without" covers, up to its closing bracket. It needs a word before it. */
export function excludedIn(text: string, tokens: readonly Token[], language: Language): Set<number> {
  const excluded = new Set<number>();
  for (const [at, token] of tokens.entries()) {
    const goesOn = excluded.has(at - 1) && !/[)\];]/.test(text.slice(tokens[at - 1]?.end, token.start));
    if (goesOn || (at > 0 && EXCLUDING[language.code]?.test(token.text))) excluded.add(at);
  }
  return excluded;
}
