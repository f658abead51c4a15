import { createRequire } from 'node:module';
import type * as HtmlParser from 'htmlparser2';

/** Text that reads on without a break. */
export interface Passage {
  text: string;
  readonly isHeading: boolean;
  /** For each code unit of `text`, where the markup has it. An entity is longer there. */
  readonly starts: number[];
  readonly ends: number[];
}

export const INLINE_ELEMENT =
  /^(a|abbr|b|bdi|cite|code|del|em|font|i|ins|kbd|mark|q|s|small|span|strong|sub|sup|time|u|var|wbr)$/;
const HEADING = /^h[1-6]$/;
export const UNSEEN_ELEMENT = /^(script|style|template)$/;

let library: typeof HtmlParser | undefined;

/** What a reader sees of `html`: no tags, attributes, comments or scripts, and entities decoded. */
export function passagesOf(html: string): Passage[] {
  library ??= createRequire(import.meta.url)('htmlparser2') as typeof HtmlParser;
  const passages: Passage[] = [];
  let current: Passage | undefined;
  let headings = 0;
  let unseen = 0;
  const onTag = (name: string, step: number): void => {
    if (HEADING.test(name)) headings += step;
    if (UNSEEN_ELEMENT.test(name)) unseen += step;
    if (!INLINE_ELEMENT.test(name)) current = undefined;
  };
  const parser: HtmlParser.Parser = new library.Parser({
    onopentagname: (name) => onTag(name, 1),
    onclosetag: (name) => onTag(name, -1),
    ontext(text) {
      if (unseen > 0) return;
      if (!current) {
        current = { text: '', isHeading: headings > 0, starts: [], ends: [] };
        passages.push(current);
      }
      const end = parser.endIndex + 1;
      const isLiteral = html.endsWith(text, end) && end - parser.startIndex === text.length;
      current.text += text;
      for (let left = text.length; left > 0; left--) {
        current.starts.push(isLiteral ? end - left : parser.startIndex);
        current.ends.push(isLiteral ? end - left + 1 : end);
      }
    },
  });
  parser.end(html);
  return passages;
}
