import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { FoldexError } from '../../../../common/errors.ts';
import { LIMITS } from '../../../../common/limits.ts';
import { invalidFile } from '../../diagnostics.ts';
import { type Cell, Numeral } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';

/** The deepest nesting that is read. Each level of folders takes an object and a list. */
const NESTING = 2 * LIMITS.depth + LIMITS.jsonNesting + 10;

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
export async function* jsonValues(text: TextFile, pick: (keyPath: KeyPath) => boolean): AsyncGenerator<Picked[]> {
  const [tokenizer, parser] = [new SpellingTokenizer(), new TokenParser({ separator: '' })];
  const open: { line: number; own: number }[] = [];
  const picked: Picked[] = [];
  let closed: (typeof open)[number] | undefined;
  let [line, count] = [1, 0];

  tokenizer.onToken = (parsed) => {
    const { token } = parsed;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) open.push({ line, own: count++ });
    closed = token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET ? open.pop() : undefined;
    if (open.length > NESTING) throw invalidFile(`The JSON nests deeper than ${LIMITS.depth} levels of folders.`, line);
    parser.write(parsed);
  };
  parser.onValue = ({ value, parent, stack }) => {
    if (parent !== undefined && !Array.isArray(parent)) return;
    const keyPath: KeyPath = parent ? [...stack.slice(1).map(({ key }) => (typeof key === 'string' ? key : 0)), 0] : [];
    if (!pick(keyPath)) return;
    parent?.pop();
    picked.push({
      keyPath,
      value: value as Cell,
      holder: open.at(-2)?.own ?? null,
      ...(closed ?? { line, own: count++ }),
    });
  };

  const orRefuse = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (error instanceof FoldexError) throw error;
      const cause = (error as Error).message.replace(/ (at (chunk )?position|in state) .*/s, '').slice(0, 100);
      throw invalidFile(
        `This is not valid JSON (${cause}). Look for a stray comma, a comment or a missing quote.`,
        line,
      );
    }
  };
  for await (const chunk of text.chunks()) {
    for (const piece of chunk.split(/(?<=\n)/)) {
      orRefuse(() => tokenizer.write(piece));
      if (piece.endsWith('\n')) line += 1;
    }
    yield picked.splice(0);
  }
  if (open.length > 0) throw invalidFile('The JSON ends before it is complete. Copy or export the file again.', line);
  orRefuse(() => tokenizer.end());
  yield picked;
}
