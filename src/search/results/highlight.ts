import { fold, foldSpelled } from '../../text/fold.ts';
import type { Token } from '../../text/tokens.ts';
import type { Json } from '../../tree/model/model.ts';
import type { FolderView } from '../../tree/model/responses.ts';
import type { PropertyRule, Rules } from '../document/property-rules.ts';
import { propertyTexts } from '../document/property-texts.ts';
import type { Match, Matcher } from '../matching/matcher.ts';
import type { Highlights } from '../responses.ts';

export type Span = [start: number, end: number];

const SPELLINGS = { text: fold, spelled: foldSpelled } as const;

/** Finds where the original texts have a query's terms, by the tests that found the hit. */
export class Highlighter {
  /** Without a matcher the query has no terms. */
  constructor(private readonly matcher: Matcher | undefined) {}

  /** Without `rules`, the properties and the aliases are left out. */
  of(folder: FolderView, rules?: Rules): Highlights {
    if (!this.matcher) return {};
    const found: [string, Span[]][] = [
      ['title', this.#spans(folder.title)],
      ['titlePath', this.#inTitlePath(folder.titlePath)],
    ];
    for (const [at, alias] of rules ? folder.aliases.entries() : []) found.push([`aliases.${at}`, this.#spans(alias)]);
    for (const [key, value] of Object.entries(folder.properties)) {
      const rule = rules?.property(folder.type, key);
      if (!rule) break;
      if (!Array.isArray(value)) found.push([`properties.${key}`, this.#inProperty(value, rule)]);
      else
        for (const [at, item] of value.entries()) found.push([`properties.${key}.${at}`, this.#inProperty(item, rule)]);
    }
    return Object.fromEntries(found.filter(([, spans]) => spans.length > 0));
  }

  /** Title by title, so that no phrase reaches over a slash. */
  #inTitlePath(titlePath: string): Span[] {
    return [...titlePath.matchAll(/(?:\\.|[^/])+/gs)].flatMap(({ 0: title, index }) =>
      this.#spans(title).map(([start, end]): Span => [index + start, index + end]),
    );
  }

  #inProperty(value: Json, rule: PropertyRule): Span[] {
    if (typeof value !== 'string') return [];
    return propertyTexts(value, rule).flatMap(({ text, passage }) =>
      this.#spans(text).map(([start, end]): Span => [passage?.starts[start] ?? start, passage?.ends[end - 1] ?? end]),
    );
  }

  #spans(text: string): Span[] {
    const tokens = this.matcher?.analyzer.tokensOf(text) ?? [];
    return mergedSpans(this.matcher?.matchesIn(text, tokens).map((match) => spanOf(match, text, tokens)) ?? []);
  }
}

/** In order, and merged where they overlap or touch. */
export function mergedSpans(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}

/** Whole tokens, or the typed part of a longer word. */
export function spanOf(
  { expansion: { part, type }, first, last, spelling }: Match,
  text: string,
  tokens: readonly Token[],
): Span {
  const { start, end, [spelling]: word } = tokens[first] as Token;
  const at = part === undefined || last > first ? -1 : type === 'end' ? word.lastIndexOf(part) : word.indexOf(part);
  if (part === undefined || at < 0) return [start, tokens[last]?.end ?? end];
  const [from, to] = unfolded(text.slice(start, end), [at, at + part.length], SPELLINGS[spelling]);
  return [start + from, start + to];
}

/** The letters of a written word that give this span of its folded form. */
function unfolded(written: string, [start, end]: Span, folding: (word: string) => string): Span {
  let from = 0;
  // A letter goes with its marks, and a Korean syllable may be written as its sounds.
  for (const { 0: letter, index } of written.matchAll(/.[\p{M}\u1160-\u11ff]*/gu)) {
    const to = index + letter.length;
    const reached = folding(written.slice(0, to)).length;
    if (reached >= end) return [from, to];
    if (reached <= start) from = to;
  }
  return [from, written.length];
}
