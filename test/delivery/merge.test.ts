import { beforeAll, expect, it } from 'vitest';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers, type TestTree } from '../support/tree.ts';

forEachBackend((backend) => {
  let tree: TestTree;
  beforeAll(async () => {
    tree = await givenTree(backend, {
      ...LANGUAGES,
      nodeTypes: {
        Folder: { properties: { related: { type: 'reference', list: true }, text: { type: 'text', fallback: true } } },
        Brand: { superTypes: ['Folder'], children: ['Brand'], properties: { cost: { type: 'number', private: true } } },
      },
    });
  });
  const merge = (folder: string, into: string, dryRun?: boolean) => tree.finished(tree.merge(folder, { into, dryRun }));
  const below = async (top: string) =>
    (await tree.titlePaths()).filter((path) => path.startsWith(`${top}/`)).map((path) => path.slice(top.length));

  it('hands over children, variants, values, refs, references and addresses', async () => {
    await tree.add('/A/Sofas/Corner/Left', '/A/Couches/Corner/Right', '/A/Couches/Beds');
    await tree.at('de').adopt('/a', { from: 'language:en' });
    await tree.at('de').update('/a/couches', { title: 'Sofas' });
    await tree.update('/a/couches', { externalId: 'old', properties: { color: 'green', seats: 3 } });
    const target = (await tree.update('/a/sofas', { properties: { color: 'red' } })).value;
    await tree.create({
      parent: '/a',
      title: 'Link',
      type: 'Shortcut',
      properties: { targetFolder: '/a/couches', related: ['/a/couches', '/a/sofas'] },
    });
    await tree.setRefs('/a/sofas', { refs: ['s2', 'both'] });
    await tree.setRefs('/a/couches', { refs: ['z', 'both', 'c1'] });
    await tree.setFolders('both', { folders: ['/a/couches', '/a', '/a/sofas'] });

    const seq = await tree.seq();
    const counts = { moved: 2, merged: 2, variants: 1, associations: 3, references: 1, complete: true };
    expect(await merge('/a/couches', '/a/sofas', true)).toMatchObject({ ...counts, dryRun: true, trashId: null });
    expect(await tree.seq()).toBe(seq);
    const result = await merge('/a/couches', '/a/sofas');
    expect(result).toMatchObject({
      ...counts,
      dryRun: false,
      folder: { id: target.id, properties: { color: 'red', seats: 3 } },
    });

    expect(await below('/A')).toEqual([
      '/Sofas',
      '/Sofas/Corner',
      '/Sofas/Corner/Left',
      '/Sofas/Corner/Right',
      '/Sofas/Beds',
      '/Link',
    ]);
    expect((await tree.at('de').get(target.id)).url).toBe('/de/a/sofas');
    expect((await tree.associations(target.id, { sort: 'position' })).items.map(({ ref }) => ref)).toEqual([
      's2',
      'both',
      'z',
      'c1',
    ]);
    expect((await tree.foldersOf('both')).items.map(({ name }) => name)).toEqual(['sofas', 'a']);
    expect((await tree.get('/a/link')).properties).toEqual({ targetFolder: target.id, related: [target.id] });
    await tree.purge(`${result.trashId}`);
    expect((await tree.get('externalId:old')).id).toBe(target.id);
    expect(await tree.resolve('/en/a/couches')).toMatchObject({ moved: true, url: '/en/a/sofas' });
    expect(await tree.resolve('/en/a/couches/corner/right')).toMatchObject({
      moved: true,
      url: '/en/a/sofas/corner/right',
    });
    await tree.expectSound();
  });

  it('merges a folder into its parent, and refuses the other way round', async () => {
    await tree.add('/B/Inner/Inner/Leaf');
    await tree.refuses('move_into_self', () => merge('/b', '/b/inner'));
    await tree.refuses('move_into_self', () => merge('/b', '/b', true));
    await merge('/b/inner', '/b');
    expect(await below('/B')).toEqual(['/Inner', '/Inner/Leaf']);
  });

  it('keeps a private value from a folder that would show it', async () => {
    await tree.add('/C/Open');
    await tree.create({ parent: '/c', title: 'Brand', type: 'Brand', properties: { cost: 5 } });
    expect((await merge('/c/brand', '/c/open')).folder.properties).toEqual({});
  });

  it('merges a large folder as a job, unless that would fail half way', async () => {
    await tree.add('/D/From', '/D/To/n7');
    await tree.fill('/d/from', numbers(520));
    await tree.create({ parent: '/d/from', title: 'Odd', type: 'Brand' });
    await tree.create({ parent: '/d', title: 'Brands', type: 'Brand' });
    await tree.refuses('type_not_allowed', () => merge('/d/from', '/d/brands'));
    const { value } = await tree.merge('/d/from', { into: '/d/to' });
    await tree.expectSound();
    expect(await tree.app.jobs.finish(`${value.jobId}`)).toMatchObject({ moved: 520, merged: 2 });
    expect((await tree.children('/d/to', { count: true })).total).toBe(521);
    await tree.expectSound();
  });

  it('points references within a copy at their copies when asked to', async () => {
    await tree.add('/E/Site/Late', '/E/Outside');
    await tree.update('/e/site', { properties: { related: ['/e/site/late', '/e/outside', '/e/site'] } });
    const idsOf = (...paths: string[]) => Promise.all(paths.map(async (path) => (await tree.get(path)).id));
    await tree.copy('/e/site', { parent: '/e', title: 'New', relink: true });
    await tree.copy('/e/site', { parent: '/e', title: 'Plain' });
    expect((await tree.get('/e/new')).properties.related).toEqual(await idsOf('/e/new/late', '/e/outside', '/e/new'));
    expect((await tree.get('/e/plain')).properties.related).toEqual(
      await idsOf('/e/site/late', '/e/outside', '/e/site'),
    );
  });

  it('reads a property with fallback along the chain until the variant sets it', async () => {
    const [de, ch] = [tree.at('de'), tree.at('de_CH')];
    await de.create({ title: 'F', properties: { text: 'alt', color: 'rot' } });
    await ch.update('/f', { title: 'Grüezi' });
    await de.update('/f', { properties: { text: 'neu', color: 'blau' } });
    expect((await ch.get('/f')).properties).toEqual({ text: 'neu', color: 'rot' });
    expect((await ch.update('/f', { properties: { text: 'eigen' } })).value.properties.text).toBe('eigen');
    expect((await ch.update('/f', { properties: { text: null } })).value.properties.text).toBe('neu');
    // English does not fall back to German, so an adoption has to bring the value along.
    await tree.adopt('/f', { from: 'language:de_CH' });
    expect((await tree.get('/f')).properties.text).toBe('neu');
  });
});
