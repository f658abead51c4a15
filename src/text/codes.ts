import { NUMBER_POINT, type Token } from './tokens.ts';

/** Words and numbers that are written as one code, such as `AB-123` or `500ml`: the indices of its first and last. */
export type CodeSpan = readonly [first: number, last: number];

const SEPARATOR = /^[-‐‑–_./:]$/;

/** A longer word beside a separator is a word of its own, as in `Report-2024`. */
const LONGEST_CODE_WORD = 3;

export function codesOf(text: string, tokens: readonly Token[]): CodeSpan[] {
  const codes: CodeSpan[] = [];
  for (let first = 0, last = 0; first < tokens.length; first = ++last) {
    while (isLinked(text, tokens[last] as Token, tokens[last + 1])) last++;
    if (last > first && tokens.slice(first, last + 1).some(({ kind }) => kind === 'number')) codes.push([first, last]);
  }
  return codes;
}

function isLinked(text: string, left: Token, right: Token | undefined): boolean {
  if (!right || left.kind === 'unspaced' || right.kind === 'unspaced' || right.start > left.end + 1) return false;
  const isShort = ({ kind, text }: Token): boolean => kind === 'number' || text.length <= LONGEST_CODE_WORD;
  return left.end === right.start || (SEPARATOR.test(text.charAt(left.end)) && isShort(left) && isShort(right));
}

/**
 * A code without its separators. `undefined` where that would be another number: for a decimal such as `2.5`, and for
 * `1/2` or `3-4`.
 */
export function compactCode(tokens: readonly Token[]): string | undefined {
  const written = tokens.map(({ spelled }) => spelled).join('');
  const isDecimal = ({ spelled }: Token): boolean => /^(0|[1-9]\d*)．\d+$/.test(spelled);
  const compact = written.replaceAll(NUMBER_POINT, '');
  return tokens.some(isDecimal) || /^\d{0,3}$/.test(compact) ? undefined : compact;
}

/** A word with the sign that is a part of its name, as in `C++`, `C#` and `.NET`, in characters that engines keep. */
export function signedWord(text: string, { text: word, kind, start, end }: Token): string | undefined {
  if (kind === 'unspaced') return undefined;
  const after = text.charAt(end);
  if (after === '+' || after === '#' || after === '♯') {
    const [sign] = /^(?:\+\+|[#♯](?!\p{L})|\+(?![\p{L}\p{N}]))/u.exec(text.slice(end, end + 3)) ?? [];
    if (sign) return word + sign.replaceAll('+', '＋').replace(/[#♯]/, '＃');
  }
  return kind === 'letters' && word.length > 1 && text.charAt(start - 1) === '.' ? NUMBER_POINT + word : undefined;
}
