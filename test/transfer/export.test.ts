import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { TreeSettings } from '../../src/schema/settings.ts';
import { applySettings } from '../../src/tree/maintenance/apply-settings.ts';
import { type Backend, forEachBackend, LANGUAGES } from '../support/backends.ts';
import { numbers, tester } from '../support/tree.ts';
import { givenSite } from './support.ts';

const SETTINGS = {
  ...LANGUAGES,
  nodeTypes: {
    Album: { properties: { shot: { type: 'date' as const, shared: true }, size: { type: 'number' as const } } },
  },
};

/** A tree with everything that a backup has to keep. */
async function givenRichSite(backend: Backend) {
  const site = await givenSite(backend, SETTINGS);
  await site.add('/Music/AC\\/DC', '/Music/AC/DC', '/Old/Jazz', '/=1+1');
  await site.at('de').update('/music', { title: 'Musik', slug: 'toene', properties: { note: '@home', n: '5' } });
  await site
    .at('none')
    .create({ parent: '/music', title: 'Everywhere', externalId: '007', properties: { n: [-1, { a: null }] } });
  await site.create({
    parent: '/music',
    title: 'Live',
    type: 'Album',
    properties: { shot: '2026-05-31', size: 1.234 },
  });
  await site.move('/old/jazz', { parent: '/music', before: '/music/ac-dc' });
  await site.associate('/music', 'asset-1');
  await site.at('de').associate('/music', 'asset-2');
  await site.delete('/old');
  return site;
}

forEachBackend((backend) => {
  it.each(['jsonl', 'json'] as const)('restores a %s backup to the same bytes', async (format) => {
    const site = await givenRichSite(backend);
    const backup = await site.export({ format });
    const copy = await givenSite(backend);
    expect(await copy.import(backup)).toMatchObject({ created: 8, warnings: [] });
    expect(await copy.export({ format })).toBe(backup);
    for (const point of ['en', 'de_CH']) {
      const views = async (tree: typeof site) => (await tree.at(point).all()).map((view) => ({ ...view, version: 0 }));
      expect(await views(copy)).toEqual(await views(site));
    }
    expect(await copy.at('de').refs('/music')).toEqual(['asset-1', 'asset-2']);
    const seq = await copy.seq();
    expect(await copy.import(backup)).toMatchObject({ unchanged: 8, seq });
    await copy.expectSound();
  });

  it.each(['jsonl', 'json', 'csv', 'neos'] as const)(
    'keeps AC/DC apart from AC with its child DC in %s',
    async (format) => {
      const site = await givenSite(backend);
      await site.add('/AC\\/DC', '/AC/DC');
      const copy = await givenSite(backend);
      await copy.import(await site.export({ format }));
      expect((await copy.lookup({ titlePath: '/AC\\/DC' })).path).toBe('/ac-dc');
      expect((await copy.lookup({ titlePath: '/AC/DC' })).path).toBe('/ac/dc');
    },
  );

  it('writes CSV that a spreadsheet shows as text, and that imports back unchanged', async () => {
    const site = await givenRichSite(backend);
    const csv = await site.export({ format: 'csv' });
    const rows: Record<string, string>[] = parse(csv, { columns: true });
    expect(rows.at(-1)?.['title:en']).toBe("'=1+1");
    expect(rows[0]).toMatchObject({ 'title:en': 'Music', 'title:de': 'Musik', 'properties.note:de': "'@home" });
    const { content } = await site.app.transfer.export(tester, { format: 'csv' });
    expect((await content.toArray())[0].toString('hex', 0, 3)).toBe('efbbbf');
    expect(await site.import(csv)).toMatchObject({ unchanged: 8, seq: await site.seq() });
    const copy = await givenSite(backend, SETTINGS);
    await copy.import(csv);
    expect(await copy.export({ format: 'csv' })).toBe(csv);

    const edited = `${csv.replace('Musik', 'Klang')},${rows[0]?.id},,,,Blues\r\n`;
    expect(await site.import(edited, { update: true })).toMatchObject({ created: 1, updated: 1 });
    expect(await site.import(edited)).toMatchObject({ unchanged: 9 });
  });

  it('exports a subtree, or what is read at one point', async () => {
    const site = await givenRichSite(backend);
    const subtree = await site.export({ folder: '/music/ac' });
    expect(await site.import(subtree)).toMatchObject({ unchanged: 2 });
    const copy = await givenSite(backend);
    await copy.import(subtree);
    expect(await copy.titlePaths()).toEqual(['/AC', '/AC/DC']);
    expect(await copy.export()).toBe(subtree);
    const swiss: Record<string, string>[] = parse(await site.export({ format: 'csv', dim: 'language:de_CH' }), {
      columns: true,
    });
    expect(swiss.map((row) => row['title:de_CH'])).toEqual(['Musik', 'Everywhere']);
    await expect(site.export({ folder: '/gone' })).rejects.toMatchObject({ code: 'folder_not_found' });
  });

  it('takes a tree back to its backup, with swapped names and the old order', async () => {
    const site = await givenSite(backend);
    await site.add('/Top/A', '/Top/B', '/Top/C', '/Top/D');
    const [backup, urls] = [await site.export(), (await site.all()).map(({ id, path, url }) => [id, path, url])];
    await site.update('/top/a', { name: 'x', title: 'X' });
    await site.update('/top/b', { name: 'a', title: 'A' });
    await site.update('/top/x', { name: 'b', title: 'B' });
    await site.move('/top/d', { parent: '/top', before: '/top/b' });
    await site.move('/top/c', { parent: null });
    await site.add('/Top/C');
    await site.refuses('invalid_file', () => site.import(backup, { update: true }), /has the name "c"/);
    await site.import(backup, { update: true, prune: true });
    expect((await site.all()).map(({ id, path, url }) => [id, path, url])).toEqual(urls);
    await site.expectSound();
  });

  it('does not judge stored values again, even those that forced settings left behind', async () => {
    const site = await givenRichSite(backend);
    const strict = {
      dimensions: { language: { default: 'en', values: { en: {} } } },
      nodeTypes: { Album: {}, Folder: { children: [] } },
    };
    await applySettings(site.app.tree, tester, TreeSettings.parse(strict), { force: true });
    const backup = await site.export();
    const copy = await givenSite(backend);
    await copy.import(backup);
    expect(await copy.export()).toBe(backup);
    await applySettings(copy.app.tree, tester, TreeSettings.parse(SETTINGS));
    expect((await copy.at('de').get('/music')).title).toBe('Musik');
  });

  it('refuses a newer or damaged backup', async () => {
    const site = await givenRichSite(backend);
    const [backup, copy] = [await site.export(), await givenSite(backend)];
    await copy.refuses('invalid_file', () => copy.import(backup.replace('"foldex":1', '"foldex":2')), /newer Foldex/);
    await copy.refuses('invalid_file', () => copy.import(backup.slice(0, -20)), /line 9: .*cut short/);
    expect(await copy.app.tree.read(({ schema }) => schema.settings.dimensions)).toEqual({});
  });

  it('shows one moment, in order, to a reader who takes their time', async () => {
    const site = await givenSite(backend);
    const paths = ['a', 'b', 'c'].flatMap((top) => [
      top,
      ...numbers(top === 'b' ? 2100 : 3).flatMap((name) => `${top}/${name}`),
    ]);
    await site.import(paths.join('\n'));
    const { content } = await site.app.transfer.export(tester);
    await site.delete('/c', { recursive: true });
    const names = (await text(content))
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line).name);
    expect(names).toEqual(paths.map((path) => path.split('/').at(-1)));
  });
});
