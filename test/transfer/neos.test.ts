import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { hasSharedData, sharedData } from '../support/shared-data.ts';
import { givenSite, languages } from './support.ts';

const variant = (identifier: string, dimensions: object, title: string, rest = {}) => ({
  identifier,
  dimensions,
  properties: { title, titlePath: '/ignored', associations: [], ...rest },
});
const node = (path: string, variants: object[], children: object[] = []) => ({
  path,
  name: path.split('/').at(-1),
  nodeType: 'Neos.Folder:Folder',
  variants,
  children,
});

forEachBackend((backend) => {
  it.skipIf(!hasSharedData)('gives a real export back byte for byte', async () => {
    const site = await givenSite(backend, languages('en_US', 'de'));
    expect(await site.importShared('neos-folder/fruit.json')).toMatchObject({ created: 7, warnings: [] });
    expect(await site.export({ format: 'neos' })).toBe(readFileSync(sharedData('neos-folder/fruit.json'), 'utf8'));
    expect(await site.importShared('neos-folder/fruit.json')).toMatchObject({ unchanged: 7 });
  });

  it("reads PHP's empty maps, lists with gaps and fallbacks, and keeps every identifier", async () => {
    const site = await givenSite(backend, LANGUAGES);
    const swiss = variant('id-2', { language: ['de_CH', 'de'] }, 'AC/DC', {
      associations: { 1: 'x', 3: 'y' },
      size: 2,
    });
    const children = ['b10', 'b9'].map((name) => node(`/top/${name}`, [variant(`id-${name}`, [], name)]));
    await site.import(
      JSON.stringify(node('/top', [variant('id-1', [], 'Top', { associations: ['x'] }), swiss], children)),
    );
    expect(await site.at('de_CH').get('id-2')).toMatchObject({ path: '/top', title: 'AC/DC', properties: { size: 2 } });
    expect([await site.refs('id-1'), await site.at('de_CH').refs('id-1')]).toEqual([['x'], ['x', 'y']]);

    const back = JSON.parse(await site.export({ format: 'neos' }));
    expect(back.variants).toEqual([
      variant('id-1', [], 'Top', { titlePath: '/Top', associations: ['x'] }),
      variant('id-2', { language: ['de_CH'] }, 'AC/DC', { titlePath: '/AC/DC', associations: ['x', 'y'], size: 2 }),
    ]);
    expect(back.children.map(({ name }: { name: string }) => name)).toEqual(['b9', 'b10']);
  });

  it('puts a subtree at its path, and reads its own export of several roots back unchanged', async () => {
    const site = await givenSite(backend, LANGUAGES);
    await site.add('/Top', '/Other/Deep');
    await site.import(JSON.stringify(node('/top/new', [variant('id-1', { language: ['en'] }, 'New')])));
    expect((await site.get('id-1')).path).toBe('/top/new');
    expect(await site.import(await site.export({ format: 'neos' }))).toMatchObject({
      unchanged: 4,
      seq: await site.seq(),
    });
  });

  it('names the language that the settings lack', async () => {
    const site = await givenSite(backend, LANGUAGES);
    const file = JSON.stringify(node('/top', [variant('id-1', { language: ['fr'] }, 'Haut')]));
    await site.refuses('invalid_file', () => site.import(file), /language has no value "fr"/);
  });
});
