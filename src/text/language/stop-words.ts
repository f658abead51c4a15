import { createRequire } from 'node:module';
import { fold } from '../fold.ts';
import { memo } from '../memo.ts';

const require = createRequire(import.meta.url);

/** For each language, its list in `stopword`, and in `@orama/stopwords` if that has one. */
const LISTS = `af:afr ar:ara:arabic bg:bul:bulgarian bn:ben ca:cat cs:ces da:dan:danish de:deu:german el:ell en:eng:english
  es:spa:spanish et:est eu:eus fa:fas fi:fin:finnish fr:fra:french ga:gle:irish gl:glg he:heb hi:hin:indian hr:hrv
  hu:hun:hungarian hy:hye:armenian id:ind:indonesian it:ita:italian ja:jpn lt:lit:lithuanian lv:lav ms:msa nb:nob:norwegian
  nl:nld:dutch nn:nob:norwegian no:nob:norwegian pl:pol pt:por:portuguese ro:ron:romanian ru:rus:russian sk:slk
  sl:slv:slovenian sv:swe:swedish sw:swa tl:tgl tr:tur:turkish uk:ukr:ukrainian ur:urd vi:vie`;

/** Listed words that a title needs: negations, and words that are also nouns or name a kind. */
const MEANINGFUL: Record<string, string> = {
  ar: 'غير بدون دون لا',
  cs: 'bez ne den',
  da: 'ikke uden',
  de: 'kein keine nicht ohne weg',
  en: 'all am can it i me more other our out over under up',
  es: 'no ni sin te tu más poco',
  fr: 'été étés as but ne pas sans son ton mais',
  he: 'בלי לא',
  it: 'non',
  nb: 'ikke uten ingen',
  nl: 'geen niet zonder haar was meer',
  no: 'ikke uten ingen',
  pl: 'bez nie',
  pt: 'não sem',
  ru: 'без не нет том',
  sv: 'ej icke inte utan ingen vår',
  tr: 'altı beş bin dokuz dört elli iki kırk on otuz sekiz üç yedi yirmi yüz değil',
  uk: 'без не',
};

/** Articles and prepositions that one of the two lists lacks. */
const ADDED: Record<string, string> = { en: 'a', fr: 'à', de: 'beim', sv: 'hos' };

/** Articles and prepositions are short. A single list is less certain, so fewer of its words count. */
const LONGEST = { inBoth: 7, inOne: 4 };

/**
 * A language's articles, prepositions and conjunctions, in lower case, with their accents and without. Published lists
 * also hold common nouns and verbs, so a word counts only if both libraries have it.
 */
export const stopWordsOf = memo((language): ReadonlySet<string> => {
  const [, name, second] =
    LISTS.split(/\s+/)
      .map((entry) => entry.split(':'))
      .find(([code]) => code === language) ?? [];
  if (!name) return new Set();
  const others = second ? new Set<string>(require(`@orama/stopwords/${second}`).stopwords) : undefined;
  const listed = (require('stopword')[name] as string[]).filter((word) =>
    others ? others.has(word) && word.length <= LONGEST.inBoth : word.length <= LONGEST.inOne,
  );
  const spellings = (words: string[]): string[] => words.flatMap((word) => [word, fold(word)]);
  const meaningful = spellings(MEANINGFUL[language]?.split(' ') ?? []);
  return new Set(
    spellings([...listed, ...(ADDED[language]?.split(' ') ?? [])]).filter((word) => !meaningful.includes(word)),
  );
});
