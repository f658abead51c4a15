import { expect, it } from 'vitest';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { numbers } from '../support/tree.ts';
import { counts, givenSearch, languages } from './support.ts';

forEachBackend((backend) => {
  it('never takes a look-alike for the folder that it searches under', async () => {
    const tree = await givenSearch(backend, {}, '/foo/foo/x', '/foobar/x', '/foo bar/x', '/other');
    const lookAlikes = ['/foo bar/x', '/foobar/x'];
    const xs = async () => (await tree.paths('x')).sort();
    expect(await tree.paths({ under: '/foo' })).toEqual(['/foo/foo', '/foo/foo/x']);
    expect(await tree.paths({ parent: '/foo' })).toEqual(['/foo/foo']);
    expect(await tree.paths({ parent: '/' })).toEqual(['/foo', '/foo bar', '/foobar', '/other']);
    await tree.update('/foo', { name: 'baz' });
    await tree.move('/baz', { parent: '/other' });
    expect(await tree.paths({ q: 'x', under: '/other/baz' })).toEqual(['/other/foo/foo/x']);
    expect(await xs()).toEqual([...lookAlikes, '/other/foo/foo/x']);
    await tree.delete('/other/baz', { recursive: true });
    expect(await xs()).toEqual(lookAlikes);
    await expect(tree.find({ under: '/foo' })).rejects.toMatchObject({ code: 'folder_not_found' });
  });

  it('shows a moved subtree once, in its new place, and drills down the tree facet', async () => {
    const tree = await givenSearch(backend, {}, '/a/b/c/d', '/x');
    expect(counts((await tree.find({ facet: 'tree' })).facets.tree)).toEqual({ a: 4, x: 1 });
    await tree.move('/a/b', { parent: '/x' });
    expect(await tree.paths({ under: '/x' })).toEqual(['/x/b', '/x/b/c', '/x/b/c/d']);
    expect(await tree.paths({ under: '/a' })).toEqual([]);
    const answer = await tree.find({ facet: 'tree' });
    expect(answer.total).toBe(5);
    expect(answer.facets.tree?.[0]).toEqual({
      value: (await tree.get('/x')).id,
      title: 'x',
      path: '/x',
      count: 4,
      selected: false,
    });
    const steps = [];
    for (let [branch] = answer.facets.tree ?? []; branch; ) {
      steps.push(`${branch.title} ${branch.count}`);
      [branch] = (await tree.find({ under: branch.value, facet: 'tree' })).facets.tree ?? [];
    }
    expect(steps).toEqual(['x 4', 'b 3', 'c 2', 'd 1']);
  });

  it('follows a move and a retitle at every point that they reach', async () => {
    const tree = await givenSearch(backend, LANGUAGES, '/Top/Middle/Leaf', '/Other');
    const german = { '/top': 'Oben', '/top/middle': 'Mitte', '/top/middle/leaf': 'Blatt', '/other': 'Anderes' };
    for (const [path, title] of Object.entries(german)) await tree.at('de').update(path, { title });
    await tree.index();
    await tree.move('/top/middle', { parent: '/other' });
    await tree.at('de').update('/other', { title: 'Ziel' });
    expect(await tree.paths('other leaf')).toEqual(['/Other/Middle/Leaf']);
    expect(await tree.paths('ziel')).toEqual([]);
    for (const point of ['de', 'de_CH']) {
      const { items, facets } = await tree.at(point).find({ q: 'ziel blatt', facet: 'tree' });
      expect(items).toMatchObject([await tree.at(point).get('/other/middle/leaf')]);
      expect(counts(facets.tree)).toEqual({ Ziel: 1 });
      for (const q of ['oben blatt', 'anderes']) expect(await tree.at(point).paths(q)).toEqual([]);
    }
    await expect(tree.at('none').find('x')).rejects.toMatchObject({ code: 'invalid_dimension' });
  });

  it('finds a folder once through a fallback, until the point has its own variant', async () => {
    const tree = await givenSearch(backend, LANGUAGES);
    const [de, swiss] = [tree.at('de'), tree.at('de_CH')];
    await de.create({ title: 'Fahrrad', properties: { color: 'rot' } });
    await de.associate('/fahrrad', 'only-de');
    for (const query of [{ q: 'fahrrad' }, { filter: { color: 'rot' } }, { association: 'only-de' }]) {
      expect(await swiss.found(query)).toEqual(['Fahrrad']);
      expect(await tree.found(query)).toEqual([]);
    }
    expect(counts((await swiss.find({ facet: 'properties.color' })).facets['properties.color'])).toEqual({ rot: 1 });
    expect(await swiss.get('/fahrrad')).toMatchObject({ title: 'Fahrrad', variant: { language: 'de' } });
    expect([await swiss.found({ fallback: false }), await de.found({ fallback: false })]).toEqual([[], ['Fahrrad']]);
    await swiss.update('/fahrrad', { title: 'Velo' });
    expect([await swiss.found('fahrrad'), await de.found('fahrrad')]).toEqual([[], ['Fahrrad']]);
    expect(await swiss.found({ q: 'velo', fallback: false })).toEqual(['Velo']);
  });

  it('sorts titles as child lists do, and by the last change', async () => {
    const tree = await givenSearch(backend, languages('de', 'sv'));
    const titles = [
      'Zebra',
      'Äpfel',
      'apfel 10',
      'Apfel 9',
      'Öl',
      'Ofen',
      'Straße',
      'Strasse',
      'Ωμέγα',
      'Яблоко',
      '文档',
    ];
    for (const point of [tree.at('de'), tree.at('sv')]) {
      await point.fill(null, titles);
      const { hits } = await point.everyHit({ sort: 'title', limit: 4 });
      expect(hits.map(({ title }) => title)).toEqual(await point.titles(null, { sort: 'title' }));
    }
    await tree.update('/ofen', { properties: { hot: true } });
    const { hits } = await tree.everyHit({ sort: '-updatedAt', limit: 4 });
    expect([hits[0]?.title, hits.length]).toEqual(['Ofen', titles.length]);
  });

  it('pages through 10,050 hits with equal scores', async () => {
    const tree = await givenSearch(backend, {}, '/Items');
    const ids = await tree.fill(
      '/items',
      numbers(10_050, 'same ').map((title) => title.padEnd(11, 'x')),
    );
    const { hits, totals } = await tree.everyHit({ q: 'same', limit: 1000 });
    expect(new Set(hits.map(({ score }) => score)).size).toBe(1);
    expect(totals).toEqual([10_050]);
    expect(hits.map(({ id }) => id)).toEqual(ids.sort());
    const { nextCursor } = await tree.find('same');
    await expect(tree.find({ q: 'other', cursor: nextCursor as string })).rejects.toMatchObject({
      code: 'invalid_request',
    });
  });
});
