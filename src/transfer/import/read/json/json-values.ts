import { type ParsedTokenInfo, Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { FoldexError } from '../../../../common/errors.ts';
import { LIMITS } from '../../../../common/limits.ts';
import { invalidFile } from '../../diagnostics.ts';
import { type Cell, Numeral } from '../table.ts';
import { MAX_LINE_LENGTH, type TextFile } from '../text/text-file.ts';

/** The deepest nesting that is read. Each level of folders takes an object and a list. */
export const MAX_NESTING = 2 * LIMITS.depth + LIMITS.jsonNesting + 10;
/** The most tokens that are held in memory, outside the list items that are streamed. */
const MAX_HELD_TOKENS = 1_200_000;

/** The keys that lead to a value, with `0` for any place in a list. */
export type KeyPath = readonly (string | 0)[];

export interface Picked {
  readonly line: number;
  readonly keyPath: KeyPath;
  readonly value: Cell;
  /** Numbers the objects and lists in the order in which they open. */
  readonly own: number;
  /** The number of the object that holds the list that holds this value. */
  readonly holder: number | null;
}

/** Keeps a number's spelling where a JavaScript number would change it. */
class SpellingTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    const value = Number(text);
    return String(value) === text ? value : (new Numeral(text, value) as unknown as number);
  }
}

/**
 * Streams the values that `pick` wants, each when it is complete, and takes them out of the lists that hold them, so a
 * file of any size fits in memory. Any number of values may follow each other at the top.
 */
export async function* jsonValues(
  text: TextFile,
  pick: (keyPath: KeyPath) => boolean,
  maxTokens: number = MAX_HELD_TOKENS,
): AsyncGenerator<Picked[]> {
  const parser = new TokenParser({ separator: '' });
  /** The open objects and lists, each with what was held in memory before it. */
  const open: { line: number; own: number; tokens: number; characters: number }[] = [];
  const picked: Picked[] = [];
  let closed: (typeof open)[number] | undefined;
  let [line, count, tokens, characters] = [1, 0, 0, 0];

  const onToken = (parsed: ParsedTokenInfo, tokenLine: number): void => {
    const { token, value } = parsed;
    line = tokenLine;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET)
      open.push({ line, own: count++, tokens, characters });
    closed = token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET ? open.pop() : undefined;
    if (token !== TokenType.COMMA) tokens += 1;
    if (token === TokenType.STRING) characters += String(value).length;
    if (open.length > MAX_NESTING)
      throw invalidFile(`The JSON nests deeper than ${LIMITS.depth} levels of folders.`, line);
    if (tokens > maxTokens || characters > MAX_LINE_LENGTH) throw tooLarge(line);
    parser.write(parsed);
  };
  parser.onValue = ({ value, parent, stack }) => {
    if (parent !== undefined && !Array.isArray(parent)) return;
    const keyPath: KeyPath = parent ? [...stack.slice(1).map(({ key }) => (typeof key === 'string' ? key : 0)), 0] : [];
    if (!pick(keyPath)) return;
    parent?.pop();
    tokens = closed?.tokens ?? tokens - 1;
    characters = closed?.characters ?? characters - (typeof value === 'string' ? value.length : 0);
    const holder = open.at(-2)?.own ?? null;
    picked.push({ keyPath, value: value as Cell, holder, line: closed?.line ?? line, own: closed?.own ?? count++ });
  };
  for await (const _ of jsonTokens(text, onToken)) yield picked.splice(0);
  if (open.length > 0) throw invalidFile('The JSON ends before it is complete. Copy or export the file again.', line);
}

/** Calls `onToken` with each token and its line, and pauses after each chunk of the file. */
export async function* jsonTokens(
  text: TextFile,
  onToken: (token: ParsedTokenInfo, line: number) => void,
): AsyncGenerator<void> {
  const tokenizer = new SpellingTokenizer({ stringBufferSize: 64 * 1024 });
  let [line, tokenLength] = [1, 0];
  tokenizer.onToken = (token) => {
    tokenLength = 0;
    onToken(token, line);
  };
  const orRefuse = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (error instanceof FoldexError) throw error;
      const cause = (error as Error).message
        .slice(0, 200)
        .replace(/ (at (chunk )?position|in state) .*/s, '')
        .slice(0, 100);
      throw invalidFile(
        `This is not valid JSON (${cause}). Look for a stray comma, a comment or a missing quote.`,
        line,
      );
    }
  };
  for await (const chunk of text.chunks()) {
    tokenLength += chunk.length;
    if (tokenLength > LIMITS.folderBytes) throw tooLarge(line);
    for (const piece of chunk.split(/(?<=\n)/)) {
      orRefuse(() => tokenizer.write(piece));
      if (piece.endsWith('\n')) line += 1;
    }
    yield;
  }
  // A number at the very end is complete only now. Whether the text was cut short, the caller sees from its tokens.
  orRefuse(() => tokenizer.write('\n'));
  yield;
}

function tooLarge(line: number): FoldexError {
  return invalidFile('A JSON value is too large to read at once. Write the folders as a list of objects.', line);
}
