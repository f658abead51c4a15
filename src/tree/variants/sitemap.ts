import { z } from 'zod';
import { FoldexError } from '../../common/errors.ts';
import { SHORTCUT_TYPE } from '../../schema/node-types.ts';
import type { ReadContext } from '../db/reader.ts';
import { FOLDERS_ONLY } from '../model/kinds.ts';
import type { Lineage } from '../model/lineage.ts';
import { Kinds, kindsIn } from '../model/requests.ts';
import { preorder } from '../traversal/preorder.ts';
import { listAddresses } from './list-variants.ts';

/** The protocol allows 50,000 addresses and 50 MB in one file. */
const MAX_URLS = 50_000;
const MAX_LENGTH = 32 * 1024 * 1024;

const PROLOG = '<?xml version="1.0" encoding="UTF-8"?>\n';
const NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';

export const SitemapInput = z.strictObject({
  base: z
    .url({ protocol: /^https?$/, error: 'write the address of the site, such as https://shop.example' })
    .max(500)
    .refine((text) => !/[?#]/.test(text), 'leave out the query and the fragment')
    .describe('The address of the site, which goes in front of each path.'),
  page: z.int().min(1).optional().describe('One of the files that an index lists as `BASE/sitemap.xml?page=N`.'),
  kind: Kinds,
});
export type SitemapInput = z.input<typeof SitemapInput>;

/** The addresses that the caller can read, at all points. When they do not fit one file, and no page is asked for, an index. */
export async function sitemapOf(context: ReadContext, input: z.output<typeof SitemapInput>): Promise<string> {
  const base = new URL(input.base).href.replace(/\/+$/, '');
  const kinds = kindsIn(input);
  const wanted: string[] = [];
  let [page, count, length] = [1, 0, 0];
  const walked = [...new Set([...FOLDERS_ONLY, ...kinds])];
  for await (const batch of preorder(context.reader, null, { kinds: walked })) {
    for (const lineage of batch.filter(({ folder }) => kinds.includes(folder.kind ?? 'folder'))) {
      for (const entry of entriesOf(context, lineage, base)) {
        if (count === MAX_URLS || length + entry.length > MAX_LENGTH) [page, count, length] = [page + 1, 0, 0];
        [count, length] = [count + 1, length + entry.length];
        if (page === (input.page ?? 1)) wanted.push(entry);
      }
    }
    if (page > (input.page ?? Infinity)) break;
  }
  if (page < (input.page ?? 1)) throw new FoldexError('not_found', `The sitemap ends with page ${page}.`);
  if (input.page !== undefined || page === 1) {
    return `${PROLOG}<urlset ${NAMESPACE} xmlns:xhtml="http://www.w3.org/1999/xhtml">\n${wanted.join('')}</urlset>\n`;
  }
  const query = input.kind === undefined ? '' : kinds.map((kind) => `&kind=${kind}`).join('');
  const files = Array.from({ length: page }, (_, index) => `${base}/sitemap.xml?page=${index + 1}${query}`);
  return `${PROLOG}<sitemapindex ${NAMESPACE}>\n${files.map((url) => `<sitemap><loc>${escaped(url)}</loc></sitemap>\n`).join('')}</sitemapindex>\n`;
}

/** One `<url>` for each of the node's addresses. A shortcut has none, since its address only redirects. */
function entriesOf(context: ReadContext, lineage: Lineage, base: string): string[] {
  if (context.reader.schema.types.of(lineage.folder.type).lineage.includes(SHORTCUT_TYPE)) return [];
  const addresses = listAddresses(context, lineage).map(({ locale, url }) => ({
    locale,
    href: escaped(url.startsWith('/') ? base + encodeURI(url) : encodeURI(url)),
  }));
  // A language may be named once, so of several points that share it the first stands for it.
  const links = addresses
    .filter(
      ({ locale }, index) => locale !== 'und' && addresses.findIndex((other) => other.locale === locale) === index,
    )
    .map(({ locale, href }) => `<xhtml:link rel="alternate" hreflang="${escaped(locale)}" href="${href}"/>`)
    .join('');
  return addresses.map(({ href }) => `<url><loc>${href}</loc>${addresses.length > 1 ? links : ''}</url>\n`);
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
