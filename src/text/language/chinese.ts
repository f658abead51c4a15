import { createRequire } from 'node:module';
import { memo } from '../memo.ts';

let convert: ((text: string) => string) | undefined;

/** The simplified form of one Han character. Any other text stays as it is. */
export const simplified = memo((character): string => {
  if (!/^\p{sc=Han}$/u.test(character)) return character;
  convert ??= createRequire(import.meta.url)('opencc-js/t2cn').Converter({ from: 'tw', to: 'cn' }) as (
    text: string,
  ) => string;
  return convert(character);
});
