import { expect, it } from 'vitest';
import type { Caller, Grant } from '../../src/tree/permissions/caller.ts';
import { viewerOf } from '../../src/tree/permissions/viewer.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { numbers, tester } from '../support/tree.ts';
import { counts, givenSearch } from './support.ts';

const nodeTypes = {
  Product: {
    kind: 'record',
    open: true,
    properties: { price: { type: 'number' }, cost: { type: 'text', private: true } },
  },
  Page: { properties: { attachments: { type: 'reference', list: true, includeText: true }, cost: { type: 'text' } } },
  Block: {
    kind: 'content',
    properties: {
      html: { type: 'html' },
      note: { type: 'text', private: true },
      file: { type: 'reference', includeText: true },
    },
  },
} as const;

const callerWith = (...grants: Partial<Grant>[]): Caller => ({
  name: 'reader',
  admin: false,
  guardedPaths: [],
  grants: grants.map((grant) => ({ actions: ['read'], under: '/', ...grant })),
});
const shopper = () => viewerOf(callerWith({ actions: ['browse'] }), undefined);
const filler = (words: number) => numbers(words, 'lorem ').join(' ');
const marked = ({ text, highlights }: { text: string; highlights: [number, number][] }) =>
  highlights.map(([start, end]) => text.slice(start, end));

forEachBackend((backend) => {
  it('finds files by their text, minding its length, and filters, counts and sorts them', async () => {
    const tree = await givenSearch(backend, { search: { textLength: 100_000 } }, '/docs', '/gasket rings');
    await tree.upload('/docs', {
      'Book.txt': `${filler(3000)} The old gasket of the AB-123 Brücke leaks. 東京都の天気 ${filler(9000)} beyond`,
      'Treatise.txt': `${'gasket wear '.repeat(60)}${filler(3000)}`,
      'Note.txt': `Replace the <b>gaskets</b> soon. ${filler(150)}`,
      'Gasket.txt': 'Nothing else.',
      'Logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30"/>',
    });
    for (const match of ['all', 'best'] as const) {
      expect(await tree.found({ q: 'gasket', kind: ['file', 'folder'], match })).toEqual([
        'Gasket.txt',
        'gasket rings',
        'Treatise.txt',
        'Note.txt',
        'Book.txt',
      ]);
    }
    expect(await tree.found('gasket')).toEqual(['gasket rings']);
    const shown = {
      '"old gasket"': 'old gasket',
      ab123: 'AB-123',
      bruecke: 'Brücke',
      天気: '天気',
      leakz: 'leaks',
      rück: 'rück',
    };
    for (const [q, written] of Object.entries(shown)) {
      const { items } = await tree.find({ q, kind: 'file' });
      expect(
        items.map(({ title, snippets }) => [title, snippets.map(marked)]),
        q,
      ).toEqual([['Book.txt', [[written]]]]);
    }
    for (const q of ['"gasket old"', 'beyond']) expect(await tree.found({ q, kind: 'file' }), q).toEqual([]);
    expect((await tree.find({ q: 'wear', kind: 'file' })).items[0]?.snippets).toHaveLength(3);

    expect(await tree.found({ file: { mediaType: 'image/*', width: { gte: 40 } } })).toEqual(['Logo.svg']);
    expect(await tree.found({ file: { size: { gt: 20_000 } }, sort: '-file.size' })).toEqual([
      'Book.txt',
      'Treatise.txt',
    ]);
    const { facets, items } = await tree.find({
      kind: ['folder', 'file'],
      facet: ['kind', 'file.mediaType', 'tree'],
      sort: '-kind',
    });
    expect(counts(facets.kind)).toEqual({ file: 5, folder: 2 });
    expect(counts(facets['file.mediaType'])).toEqual({ 'text/plain': 4, 'image/svg+xml': 1 });
    expect(counts(facets.tree)).toEqual({ docs: 6, 'gasket rings': 1 });
    expect(items.map(({ kind }) => kind).slice(1, 3)).toEqual(['folder', 'file']);
    await expect(tree.find({ kind: 'record', file: { pages: 1 } })).rejects.toThrow(/add kind=file/);
    await expect(tree.find({ file: { colour: 'red' } })).rejects.toThrow(/file.colour.*mediaType/);
    await tree.expectVerified();
  });

  it('counts a record once at its home and wherever it is linked, for those who may read its home', async () => {
    const tree = await givenSearch(
      backend,
      { nodeTypes },
      '/Stock',
      '/Garden/Tools/Spades',
      '/Garden/Sale',
      '/Home/Sale',
    );
    await tree.associate('/garden/tools/spades', 'S1');
    const add = (title: string, externalId: string, properties: object) =>
      tree.create({ parent: '/stock', type: 'Product', title, externalId, properties } as never);
    await add('Spade', 'S1', { price: 30, colour: 'red', cost: 'tenner' });
    const { value: rake } = await add('Rake', 'R1', { price: 20, colour: 'green', tags: ['secret'] });
    for (const folder of ['/garden/sale', '/home/sale']) await tree.associate(folder, 'S1');
    await tree.associate('/garden/tools', rake.id);
    const page = async (caller?: Caller, under: string | null = '/garden') => {
      const query = { kind: 'record', under: under ?? undefined, facet: 'tree', sort: 'properties.price' } as const;
      const { items, facets } = await tree.find(query, caller);
      return [items.map(({ title }) => title), counts(facets.tree)];
    };
    expect(await page()).toEqual([['Rake', 'Spade'], { Tools: 2, Sale: 1 }]);
    expect(await page(tester, null)).toEqual([['Rake', 'Spade'], { Stock: 2, Garden: 2, Home: 1 }]);
    expect(await tree.found({ kind: 'record', parent: '/garden/tools' })).toEqual(['Rake']);
    expect(await page(callerWith({ under: '/garden' }))).toEqual([[], {}]);
    expect(await page(callerWith({ under: '/stock' }, { under: '/garden/sale' }), null)).toEqual([
      ['Rake', 'Spade'],
      { Stock: 2, Sale: 1 },
    ]);
    expect(await page(callerWith({ except: { 'properties.tags': ['secret'] } }))).toEqual([
      ['Spade'],
      { Tools: 1, Sale: 1 },
    ]);
    expect(await page(callerWith({ only: { 'properties.colour': ['green'] } }))).toEqual([['Rake'], { Tools: 1 }]);

    await tree.create({ type: 'Page', title: 'Prices', properties: { cost: 'tenner' } });
    for (const query of [{ q: 'tenner' }, { filter: { cost: 'tenner' } }]) {
      const both = { ...query, kind: ['folder', 'record'] } as never;
      expect((await tree.paths(both)).sort()).toEqual(['/Prices', '/Stock/Spade']);
      expect(await tree.paths(both, shopper())).toEqual(['/Prices']);
    }

    await tree.schedule('/garden/tools/spades', { hidden: true });
    expect(await page(shopper())).toEqual([['Rake', 'Spade'], { Tools: 1, Sale: 1 }]);
    await tree.schedule('/garden/sale', { hidden: true });
    expect(await page(shopper())).toEqual([['Rake'], { Tools: 1 }]);

    await tree.move('/garden/tools', { parent: '/home' });
    expect(await page(tester, '/home')).toEqual([['Rake', 'Spade'], { Tools: 2, Sale: 1 }]);
    // The index sees neither step before both are done.
    const deleted = (await tree.delete('/home/tools', { recursive: true })).value;
    await tree.purge(deleted.trashId);
    expect(await page(tester, '/home')).toEqual([['Spade'], { Sale: 1 }]);
    await tree.expectVerified();
  });

  it('finds a page by its content and its included files, as far as the caller may read them', async () => {
    const tree = await givenSearch(backend, { nodeTypes }, '/open', '/closed');
    const [leaflet] = await tree.upload('/open', { 'Leaflet.txt': 'An otter swims.' });
    const [memo] = await tree.upload('/closed', { 'Memo.txt': 'A badger digs.' });
    for (const title of ['One', 'Two']) await tree.create({ parent: '/open', type: 'Page', title });
    await tree.update('/open/one', { properties: { attachments: [memo as string] } });
    const block = async (parent: string, properties: object) =>
      (await tree.create({ parent, type: 'Block', title: 'Text', properties } as never)).value.id;
    const outer = await block('/open/one', { html: '<p>The <em>heron</em> waits</p>', note: 'weasel', file: leaflet });
    const inner = await block(outer, { html: 'stoat' });
    const pages = async (caller?: Caller) => {
      const found: Record<string, string> = {};
      for (const q of ['heron', 'stoat', 'weasel', 'otter', 'badger', 'marten']) {
        const { items, total } = await tree.find(q, caller);
        expect(items.flatMap(({ snippets }) => snippets.flatMap(marked))).toEqual(Array(total).fill(q));
        if (total > 0) found[q] = items.map(({ title }) => title).join();
      }
      return found;
    };
    const onOne = (...words: string[]) => Object.fromEntries(words.map((word) => [word, 'One']));
    expect(await pages()).toEqual(onOne('heron', 'stoat', 'weasel', 'otter', 'badger'));
    const partial = callerWith({ under: '/open' });
    expect(await pages(partial)).toEqual(onOne('heron', 'stoat', 'weasel', 'otter'));
    const best = await tree.find({ q: 'heron badger', match: 'best' }, partial);
    expect([best.ignored, best.items[0]?.snippets.map(({ text }) => text)]).toEqual([['badger'], ['The heron waits']]);
    expect(await pages(callerWith({ except: { mediaType: ['text/*'] } }))).toEqual(onOne('heron', 'stoat', 'weasel'));
    await tree.schedule(inner, { hidden: true });
    await tree.schedule('/closed', { hidden: true });
    expect(await pages(shopper())).toEqual(onOne('heron', 'otter'));

    await tree.move('/closed', { parent: '/open' });
    expect(await pages(partial)).toHaveProperty('badger');
    await tree.move(inner, { parent: '/open/two' });
    await tree.update(inner, { properties: { html: 'marten' } });
    await tree.delete(outer, { recursive: true });
    await tree.delete(memo as string, { force: true });
    expect(await pages()).toEqual({ marten: 'Two' });
    await tree.expectVerified();
  });

  it('equals the tree after random changes of folders, records, links and content', async () => {
    const tree = await givenSearch(backend, { ...LANGUAGES, nodeTypes });
    let seed = 7;
    const pick = <T>(list: readonly T[]) => {
      seed = (seed * 48_271) % 2_147_483_647;
      return list[seed % list.length] as T;
    };
    const ids = { folder: [] as string[], record: [] as string[], block: [] as string[] };
    const trash: string[] = [];
    const at = () => pick([tree, tree, tree.at('de')]);
    const any = () => pick(Object.values(ids).flat());
    const ref = () => pick([...numbers(6, 'R'), ...ids.record]);
    const create = async (kind: keyof typeof ids, input: object) =>
      ids[kind].push((await tree.create({ title: `Node ${seed}`, ...input })).value.id);
    const steps = [
      () => create('folder', { parent: pick([undefined, ...ids.folder]) }),
      () => create('record', { parent: pick(ids.folder), type: 'Product', externalId: pick(numbers(9, 'R')) }),
      () => create('block', { parent: any(), type: 'Block' }),
      () => tree.associate(pick(ids.folder), ref()),
      () => at().associate(pick(ids.folder), ref()),
      () => at().dissociate(pick(ids.folder), ref()),
      () => tree.move(any(), { parent: pick(ids.folder) }),
      () => at().update(any(), { title: `Title ${seed}` }),
      () => tree.update(pick(ids.record), { externalId: pick(numbers(9, 'R')) }),
      async () => trash.push((await tree.delete(any(), { recursive: true })).value.trashId),
      () => tree.restore(trash.pop() as string),
    ];
    for (const step of [0, 0, 0, 0, 1, 1, 1]) await steps[step]?.().catch(() => {});
    let done = 0;
    for (let round = 0; round < 10; round++) {
      await tree.index();
      for (let step = 0; step < 20; step++)
        done += await pick(steps)().then(
          () => 1,
          () => 0,
        );
    }
    expect(done).toBeGreaterThan(60);
    await tree.expectVerified();
  });
});
