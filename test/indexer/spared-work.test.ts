import { expect, it } from 'vitest';
import { Writer } from '../../indexer/bulk/writer.ts';
import { FreshNodes } from '../../indexer/live/fresh-nodes.ts';
import { writeSubtrees } from '../../indexer/live/subtrees.ts';
import { operationsOf } from '../../indexer/projection/index-operations.ts';
import { walk } from '../../src/tree/traversal/walk.ts';
import { forEachBackend } from '../support/backends.ts';
import { givenIndex } from './support.ts';

const MARKETS = {
  dimensions: {
    language: { default: 'en', values: { en: {}, de: {} } },
    market: { default: 'global', values: { global: {}, us: { fallback: 'global' }, eu: { fallback: 'global' } } },
  },
  nodeTypes: {
    Folder: { properties: { text: { type: 'text', fallback: true } } },
    Product: { kind: 'record' },
  },
} as const;

forEachBackend((backend) => {
  it('gives points that are projected together the documents that each gets alone', async () => {
    const tree = await givenIndex(backend, MARKETS, '/plain/leaf', '/own/leaf', '/text', '/links');
    const at = (dim: string) => tree.at(dim);
    await at('language:de').update('/plain', { title: 'Schlicht' });
    await at('market:us').update('/own', { title: 'American' });
    await tree.update('/text', { properties: { text: 'inherited' } });
    await at('market:eu').update('/text', { title: 'European', properties: { text: 'own' } });
    await at('market:us').create({ title: 'Only there', name: 'only' });
    await tree.create({ title: 'Spade', type: 'Product', parent: '/plain', externalId: 'sku-1' });
    await at('market:us').associate('/only', 'sku-1');
    await tree.associate('/links', 'sku-1');

    await tree.app.tree.read(async (reader) => {
      const { points } = reader.schema.space;
      const operationsAt = async (some: typeof points) => {
        const found = [];
        for await (const batch of walk(reader, null))
          for await (const each of operationsOf({ reader, readText: async () => '' }, batch, some)) found.push(each);
        return found;
      };
      const together = await operationsAt(points);
      for (const point of points)
        expect(together.filter((each) => each.point === point.key)).toEqual(await operationsAt([point]));
      const spades = together.filter(({ document }) => document?.title === 'Spade');
      expect(spades.map(({ document }) => document?.folderIds?.length)).toEqual([2, 3, 2]);
      const leaves = together.filter(({ document }) => document?.path === '/plain/leaf');
      expect(leaves.map(({ document }) => document?.fallback)).toEqual([false, true, true]);
      expect(new Set(leaves.map(({ document }) => document?.search)).size).toBe(1);
    });
  });

  it('leaves out of a subtree only what was written after every change above it', async () => {
    const tree = await givenIndex(backend, {}, '/a/b/early', '/a/b/late', '/a/b/never', '/a/c');
    const [a, b] = [await tree.get('/a'), await tree.get('/a/b')];
    const fresh = new FreshNodes();
    const written = async (path: string) => {
      const { seq } = await tree.update(path, { properties: { seen: true } });
      fresh.note(await tree.app.tree.read(({ snapshot }) => snapshot.changes(seq - 1, 1)), seq);
    };
    const { points } = await tree.app.tree.read(({ schema }) => schema.space);
    const retitled = async (id: string) => {
      const { seq } = await tree.update(id, { title: 'New' });
      return { id, points, seq, lastSeq: seq };
    };
    const subtrees = [await retitled(a.id)];
    await written('/a/c');
    await written('/a/b/early');
    subtrees.push(await retitled(b.id));
    await written('/a/b/late');

    const writer = await Writer.open(tree.context, await tree.live(), new AbortController().signal);
    await writeSubtrees(writer, subtrees, { isFresh: fresh.within(subtrees) });
    const titlePaths = [];
    for (const path of ['/a/c', '/a/b/early', '/a/b/late', '/a/b/never'])
      titlePaths.push((await tree.stored((await tree.get(path)).id))[0]?.document?.titlePath);
    expect(titlePaths).toEqual(['/a/c', '/New/New/early', '/a/b/late', '/New/New/never']);
  });

  it('equals the tree when a large subtree is retitled between edits of its folders', async () => {
    const tree = await givenIndex(backend);
    await tree.wide('/big', 2, 150);
    await tree.caughtUp();
    const ids = (await tree.all()).slice(1).map(({ id }) => id);
    tree.app.indexer.start();
    for (const round of [0, 1, 2]) {
      await tree.update('/big', { title: `Big ${round}` });
      const some = ids.filter((_, index) => index % 3 === round);
      await Promise.all(some.map((id, index) => tree.update(id, { title: `round ${round}, ${index}` })));
    }
    await (await tree.caughtUp()).expectIndexEqualsTree();
  });
});
