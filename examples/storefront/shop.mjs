// The shop: every page is made from Foldex's answers to a key that may only browse.
import { readFile } from 'node:fs/promises';
import { ApiError, createClient } from 'foldex/client';
import { categoryPage, homePage, layout, missingPage, productPage, searchPage, WORDS } from './pages.mjs';

export function createShop({ origin, baseUrl, token }) {
  const client = createClient({ baseUrl, token });

  async function answer({ pathname, searchParams }) {
    if (pathname === '/') return redirect(302, '/en');
    if (pathname === '/sitemap.xml') {
      const page = Number(searchParams.get('page')) || undefined;
      return {
        type: 'application/xml',
        body: await (await client.getSitemap({ base: origin, page, kind: ['folder', 'record'] })).text(),
      };
    }
    if (pathname === '/style.css') return file('text/css', new URL('style.css', import.meta.url));
    if (pathname === '/suggest.js') return file('text/javascript', new URL('suggest.js', import.meta.url));
    const [, module] = /^\/client\/((?:generated\/)?[a-z]+\.js)$/.exec(pathname) ?? [];
    if (module) return file('text/javascript', new URL(module, import.meta.resolve('foldex/client')));

    const language = Object.keys(WORDS).find((code) => pathname.split('/')[1] === code) ?? 'en';
    const dim = { language };
    const [menu, content] = await Promise.all([
      client.getForest({ dim, depth: 1, fields: ['title', 'url'], counts: true }),
      contentOf(pathname, searchParams, dim).catch((error) => {
        if (error instanceof ApiError && error.status === 404) return { status: 404, ...missingPage(language) };
        throw error;
      }),
    ]);
    if (content.location) return content;
    return {
      status: content.status,
      type: 'text/html',
      body: layout({ ...content, language, menu: menu.items, baseUrl, token }),
    };
  }

  async function contentOf(pathname, searchParams, dim) {
    const q = searchParams.get('q')?.trim();
    if (pathname === `/${dim.language}`) {
      return q
        ? searchPage(dim.language, q, await client.search({ dim, q, kind: ['folder', 'record'], match: 'best' }))
        : homePage(dim.language);
    }
    const { folder, url, moved } = await client.resolveUrl({ url: pathname });
    if (moved) return redirect(301, encodeURI(url) + (searchParams.size > 0 ? `?${searchParams}` : ''));
    const { items: addresses } = await client.listAddresses({ folder: folder.id, dim });
    if (folder.kind === 'record') return { addresses, ...productPage(folder) };

    const color = searchParams.get('color') ?? undefined;
    const [products, picks] = await Promise.all([
      client.search({
        dim,
        kind: 'record',
        under: folder.id,
        facet: ['properties.color'],
        filter: color && { color },
        sort: 'title',
      }),
      picksOf(folder),
    ]);
    return { addresses, ...categoryPage(folder, { products, picks, color }) };
  }

  /** The first products in the merchandiser's order. */
  async function picksOf({ id, dim }) {
    const { items } = await client.listAssociations({
      folder: id,
      dim,
      sort: 'position',
      recursive: true,
      distinct: true,
      limit: 3,
    });
    const folders = items.map(({ ref }) => `externalId:${ref}`);
    return (await client.lookupFolders({ folders, dim, fields: ['title', 'url'] })).items.filter(Boolean);
  }

  return async (request, response) => {
    const {
      status = 200,
      type = 'text/plain',
      body,
      location,
    } = await answer(new URL(`${origin}/${request.url.slice(1)}`)).catch((error) => {
      const status = error.code === 'ENOENT' ? 404 : error instanceof ApiError && error.status < 500 ? 400 : 502;
      if (status === 502) console.error(error);
      return { status, body: 'This page cannot be shown.' };
    });
    response
      .writeHead(status, { 'Content-Type': `${type}; charset=utf-8`, ...(location && { Location: location }) })
      .end(body);
  };
}

const redirect = (status, location) => ({ status, location });
const file = async (type, url) => ({ type, body: await readFile(url) });
