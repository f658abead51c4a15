import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Writer } from '../../indexer/bulk/writer.ts';
import { writeSubtrees } from '../../indexer/live/subtrees.ts';
import { FoldexError } from '../../src/common/errors.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { eventually, givenIndex, type Indexed } from './support.ts';

forEachBackend((backend) => {
  it('a move reaches every descendant', async () => {
    const tree = await givenIndex(backend, {}, '/a/b/c/d', '/x');
    await tree.move('/a/b', { parent: '/x' });
    await tree.caughtUp();
    const paths = async (under: string) => (await tree.search({ under })).items.map(({ path }) => path).sort();
    expect(await paths('/x')).toEqual(['/x/b', '/x/b/c', '/x/b/c/d']);
    expect(await paths('/a')).toEqual([]);
    expect((await tree.search()).total).toBe(5);
    await tree.expectIndexEqualsTree();
  });

  it('rewrites descendants only at the points where a new title is read', async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/a/b');
    const { id } = await tree.get('/a/b');
    for (const path of ['/a', '/a/b']) await tree.at('de').update(path, { title: `${path} de` });
    const versionsAfter = async (point: string, input: object) => {
      await tree.caughtUp();
      const before = await tree.stored(id);
      await tree.at(point).update('/a', input);
      await tree.caughtUp();
      return (await tree.stored(id)).map((entry, at) => entry?.version !== before[at]?.version);
    };
    expect(await versionsAfter('en', { title: 'A' })).toEqual([true, false, false]);
    expect(await versionsAfter('de', { title: 'Ä' })).toEqual([false, true, true]);
    expect(await versionsAfter('de_CH', { title: 'Äli' })).toEqual([false, false, true]);
    expect(await versionsAfter('de', { title: 'Äh' })).toEqual([false, true, false]);
    expect(await versionsAfter('en', { properties: { color: 'red' } })).toEqual([false, false, false]);
    await tree.expectIndexEqualsTree();
  });

  it('follows a large subtree through a move, the trash and a purge', async () => {
    const tree = await givenIndex(backend, {}, '/x');
    await tree.wide('/big', 3, 400);
    const { id } = await tree.get('/big');
    const steps = [
      () => tree.move(id, { parent: '/x' }),
      () => tree.delete(id, { recursive: true }),
      () => tree.restore(id),
      async () => {
        await tree.delete(id, { recursive: true });
        await tree.finished(tree.purge(id));
      },
    ];
    for (const step of steps) {
      await step();
      await (await tree.caughtUp()).expectIndexEqualsTree();
    }
    expect((await tree.app.indexer.status()).points).toMatchObject([{ documents: 1 }]);
  });

  it('writes the rest of a subtree from later snapshots when the first has grown old', async () => {
    const tree = await givenIndex(backend, {}, '/a/b/c', '/a/d');
    const { value: top } = await tree.update('/a', { title: 'New' });
    const writer = await Writer.open(tree.context, await tree.live(), new AbortController().signal);
    const { points } = await tree.app.tree.read(({ schema }) => schema.space);
    await writeSubtrees(writer, [{ id: top.id, points }], { snapshotMs: 0 });
    expect(writer.written).toBe(3);
    expect(await tree.stored((await tree.get('/a/b/c')).id)).toMatchObject([{ document: { titlePath: '/New/b/c' } }]);
  });

  it('shows a write by itself once started, and frees its lease when stopped', async () => {
    const tree = await givenIndex(backend);
    tree.app.indexer.start();
    await tree.add('/a');
    await eventually(async () => expect(await tree.app.indexer.status()).toMatchObject({ lag: 0, following: true }));
    expect((await tree.search({ q: 'a' })).total).toBe(1);
    await tree.app.indexer.stop();
    expect(await tree.app.indexer.status()).toMatchObject({ following: false, problem: null });
  });

  it('keeps the journal that it has yet to read', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const indexed = await tree.seq();
    await tree.add('/b');
    expect(await tree.app.indexer.keptSeq()).toBe(indexed);
  });

  it('equals the tree after any edits, whether it runs alongside or catches up later', async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/a/b/c/d', '/a/e', '/f/g');
    const ids = (await tree.all()).map(({ id }) => id);
    await tree.finished(tree.at('de').adopt('/a', { from: 'language:en', recursive: true }));
    const edit = fc.tuple(fc.constantFrom(...EDITS), fc.nat(), fc.nat(), fc.constantFrom('en', 'de', 'de_CH'));
    let applied = 0;
    const property = fc.asyncProperty(fc.array(edit, { minLength: 25 }), fc.boolean(), async (edits, alongside) => {
      if (alongside) tree.app.indexer.start();
      for (const [run, a, b, point] of edits) {
        try {
          await run(tree.at(point), ids, ids[a % ids.length] ?? '', ids[b % ids.length] ?? '', `t${a}`);
          applied++;
        } catch (error) {
          if (!(error instanceof FoldexError)) throw error;
        }
      }
      await (await tree.caughtUp()).expectIndexEqualsTree();
      await tree.app.indexer.stop();
    });
    await fc.assert(property, { ...propertyRuns(12), endOnFailure: true });
    expect(applied).toBeGreaterThan(50);
    expect(await tree.verify()).toMatchObject({ ok: true, faults: [] });
  });
});

type Edit = (
  tree: ReturnType<Indexed['at']>,
  ids: string[],
  id: string,
  other: string,
  text: string,
) => Promise<unknown>;

const create: Edit = async (tree, ids, parent, _, title) => ids.push((await tree.create({ parent, title })).value.id);
const restore: Edit = async (tree) => tree.restore((await tree.trash()).items[0]?.id ?? 'none');

const EDITS: Edit[] = [
  create,
  create,
  async (tree, ids, _, __, title) => ids.push((await tree.create({ title })).value.id),
  (tree, _, id, __, title) => tree.update(id, { title }),
  (tree, _, id, __, name) => tree.update(id, { name }),
  (tree, _, id, parent) => tree.move(id, { parent }),
  (tree, _, id) => tree.move(id, { parent: null }),
  (tree, _, id) => tree.delete(id, { recursive: true }),
  (tree, _, id) => tree.finished(tree.removeVariant(id, { recursive: true })),
  (tree, _, id) => tree.finished(tree.adopt(id, { from: 'language:en', recursive: true })),
  (tree, _, id, parent, title) => tree.finished(tree.copy(id, { parent, title })),
  (tree, _, id) => tree.associate(id, 'asset'),
  (tree) => tree.dissociateEverywhere('asset'),
  restore,
  restore,
  (tree, _, id) => tree.finished(tree.purge(id)),
];
