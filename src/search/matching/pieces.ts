import { codesOf } from '../../text/codes.ts';
import type { Token } from '../../text/tokens.ts';

/** Tokens of a query that belong together: one word, a code, a run of a script without spaces, or a quoted phrase. */
export interface Piece {
  readonly kind: 'word' | 'code' | 'run' | 'phrase';
  readonly tokens: readonly Token[];
}

/** A mark right behind a number or a word means inches, and one without a partner is punctuation like any other. */
const QUOTED = /(?<![\p{N}\p{sc=Latin}\p{sc=Hebrew}])["“”„＂][^"“”„＂]*["“”„＂]/gu;

export function piecesOf(text: string, tokens: readonly Token[]): Piece[] {
  const quotes = [...text.matchAll(QUOTED)].map(({ 0: quoted, index }) => [index, index + quoted.length] as const);
  const codeEnds = new Map(codesOf(text, tokens));
  const pieces: Piece[] = [];
  for (let first = 0; first < tokens.length; ) {
    const token = tokens[first] as Token;
    const quoteEnd = quotes.find(([start, end]) => start < token.start && token.start < end)?.[1];
    let next = first + 1;
    let kind: Piece['kind'] = token.kind === 'number' ? 'code' : 'word';
    if (quoteEnd !== undefined) {
      kind = 'phrase';
      while ((tokens[next]?.start ?? quoteEnd) < quoteEnd) next++;
    } else if (token.kind === 'unspaced') {
      kind = 'run';
      while (tokens[next]?.kind === 'unspaced' && tokens[next]?.start === tokens[next - 1]?.end) next++;
    } else if (codeEnds.has(first)) [kind, next] = ['code', (codeEnds.get(first) as number) + 1];
    pieces.push({ kind, tokens: tokens.slice(first, next) });
    first = next;
  }
  return pieces;
}

export function writtenOf(text: string, tokens: readonly Token[]): string {
  return text.slice(tokens[0]?.start, tokens.at(-1)?.end);
}
