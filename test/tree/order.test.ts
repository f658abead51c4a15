import { expect, it } from 'vitest';
import { forEachBackend } from '../support/backends.ts';
import { givenTree, numbers } from '../support/tree.ts';

forEachBackend((backend) => {
  it('keeps a manual order', async () => {
    const tree = await givenTree(backend, {}, '/a', '/b', '/c');
    await tree.create({ title: 'first', before: '/a' });
    await tree.move('/c', { parent: null, before: '/b' });
    await tree.move('/a', { parent: null });
    expect(await tree.titles(null)).toEqual(['first', 'c', 'b', 'a']);
    for (const title of numbers(80)) await tree.create({ title, before: '/b' });
    expect(await tree.titles(null, { sort: '-position', limit: 9 })).toEqual(
      ['first', 'c', ...numbers(80), 'b', 'a'].reverse(),
    );
  });

  it("sorts titles by the point's locale, with numbers by value", async () => {
    const dimensions = { language: { default: 'de', values: { de: {}, sv: {} } } };
    const tree = await givenTree(backend, { dimensions });
    await tree.at('none').add('/Zebra', '/Äpfel', '/item 10', '/Birne', '/Item 9');
    expect(await tree.titles(null, { sort: 'title' })).toEqual(['Äpfel', 'Birne', 'Item 9', 'item 10', 'Zebra']);
    expect(await tree.at('sv').titles(null, { sort: '-title', limit: 2 })).toEqual([
      'Äpfel',
      'Zebra',
      'item 10',
      'Item 9',
      'Birne',
    ]);
  });

  it('sorts more children than one read takes, heavy ones among them', async () => {
    const tree = await givenTree(backend, {}, '/big');
    const sorted = numbers(5200);
    const ids = await tree.fill('/big', sorted.toReversed());
    for (const at of [0, 2499, 2500, 5199])
      await tree.update(ids[at] ?? '', { properties: { text: 'x'.repeat(5000) } });
    expect(await tree.titles('/big', { sort: 'title', limit: 1000 })).toEqual(sorted);
  });

  it('pages a large folder in every order, and follows edits between pages', async () => {
    const tree = await givenTree(backend, {}, '/big', '/other/n9999');
    const sorted = numbers(2500);
    const shuffled = sorted.map((_, index) => `n${(index * 997) % 2500}`);
    await tree.fill('/big', shuffled);
    for (const [sort, expected] of [
      ['position', shuffled],
      ['title', sorted],
      ['name', sorted],
    ] as const) {
      expect(await tree.titles('/big', { sort, limit: 700 })).toEqual(expected);
      expect(await tree.titles('/big', { sort: `-${sort}`, limit: 700 })).toEqual(expected.toReversed());
    }

    const first = await tree.children('/big', { sort: 'title', limit: 2, count: true });
    expect(first.total).toBe(2500);
    await tree.delete('/big/n1');
    await tree.move('/big/n2', { parent: '/other' });
    await tree.update('/big/n2000', { title: 'n3b' });
    await tree.move('/other/n9999', { parent: '/big' });
    const second = await tree.children('/big', {
      sort: 'title',
      limit: 3,
      count: true,
      cursor: first.nextCursor ?? '',
    });
    expect([second.total, ...second.items.map(({ title }) => title)]).toEqual([2499, 'n3', 'n3b', 'n4']);
    expect((await tree.children('/big', { sort: '-title', limit: 1 })).items[0]?.title).toBe('n9999');
    await tree.refuses('invalid_request', () =>
      tree.children('/big', { sort: 'name', cursor: first.nextCursor ?? '' }),
    );
  });

  it('streams a subtree to a depth', async () => {
    const tree = await givenTree(backend, {}, '/a/z/deep', '/a/b');
    const lines = [];
    for await (const { folder, level } of tree.subtree('/a', { depth: 1, sort: 'title' }))
      lines.push([level, folder.title, folder.hasChildren]);
    expect(lines).toEqual([
      [0, 'a', true],
      [1, 'b', false],
      [1, 'z', true],
    ]);
  });
});
