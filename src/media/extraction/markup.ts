import { Parser } from 'htmlparser2';
import { parseXml } from '../../formats/xml.ts';
import { INLINE_ELEMENT, UNSEEN_ELEMENT } from '../../text/html.ts';
import type { LocalFile } from '../plugin.ts';
import { type Findings, keywordsIn } from './findings.ts';
import { markupOf } from './plain-text.ts';

const META_KEYS = new Map([
  ['author', 'author'],
  ['dc.creator', 'author'],
  ['description', 'description'],
  ['keywords', 'keywords'],
]);

export async function readHtml(file: LocalFile, findings: Findings): Promise<void> {
  await writeHtml([await markupOf(file, findings)], findings, file.mediaType !== 'text/html');
}

/** Writes what a reader of the page sees, and takes its title and `meta` elements as metadata. */
export async function writeHtml(
  html: AsyncIterable<string> | Iterable<string>,
  findings: Findings,
  isXhtml: boolean,
): Promise<void> {
  let [unseen, title]: [number, string | undefined] = [0, undefined];
  const parser = new Parser(
    {
      onopentag(name, { name: metaName = '', content, alt }) {
        if (UNSEEN_ELEMENT.test(name)) unseen++;
        if (name === 'title') title = '';
        if (!INLINE_ELEMENT.test(name)) findings.write('\n');
        if (name === 'img' && alt && unseen === 0) findings.write(`${alt}\n`);
        const key = name === 'meta' && META_KEYS.get(metaName.toLowerCase());
        if (key) findings.describe({ [key]: key === 'keywords' ? keywordsIn(content) : content });
      },
      ontext(text) {
        if (title !== undefined) title += text;
        else if (unseen === 0) findings.write(text.replace(/\s+/g, ' '));
      },
      onclosetag(name) {
        if (UNSEEN_ELEMENT.test(name)) unseen--;
        if (!INLINE_ELEMENT.test(name)) findings.write('\n');
        if (name !== 'title') return;
        findings.describe({ title });
        title = undefined;
      },
    },
    { recognizeSelfClosing: isXhtml, recognizeCDATA: isXhtml },
  );
  for await (const chunk of html) parser.write(chunk);
  parser.end();
}

/** The character data of any XML, such as an SVG's labels. */
export async function readXml(file: LocalFile, findings: Findings): Promise<void> {
  let [unseen, depth] = [0, 0];
  const isUnseen = (name: string): boolean => /^(script|style|metadata|binary-data|binary|binData)$/.test(name);
  await parseXml([await markupOf(file, findings)], {
    open(name, { x, y, dy }) {
      depth++;
      if (isUnseen(name)) unseen++;
      if (name !== 'tspan' || (x ?? y ?? dy) !== undefined) findings.write('\n');
    },
    text(piece) {
      if (unseen === 0) findings.write(piece.replace(/\s+/g, ' '));
    },
    close(name, text) {
      if (isUnseen(name)) unseen--;
      if (depth-- === 2 && name === 'title') findings.describe({ title: text });
      if (name !== 'tspan') findings.write('\n');
    },
  });
}
