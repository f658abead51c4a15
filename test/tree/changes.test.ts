import { expect, it } from 'vitest';
import { checkTree } from '../../src/tree/maintenance/check.ts';
import type { Folder } from '../../src/tree/model/model.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers, TestTree, tester } from '../support/tree.ts';

forEachBackend((backend) => {
  it("says who changed what, from what to what, in a folder's history", async () => {
    const tree = await givenTree(backend, LANGUAGES, '/a/x', '/b');
    const [a, b, x] = await Promise.all(['/a', '/b', '/a/x'].map(async (path) => (await tree.get(path)).id));
    await tree.update('/a/x', { title: 'y', properties: { n: 1 } });
    await tree.move('/a/x', { parent: '/b' });
    await tree.associate('/b/x', 'r');
    await tree.delete('/b/x');
    const dim = { language: 'en' };
    const { items } = await tree.changes({ folder: x });
    expect(items.map(({ kind, actor, seq }) => `${seq} ${actor} ${kind}`)).toEqual([
      '2 tester created',
      '4 tester updated',
      '5 tester moved',
      '6 tester associated',
      '7 tester deleted',
    ]);
    expect(items.slice(1, 4).flatMap(({ fields }) => fields)).toEqual([
      { field: 'title', dim, from: 'x', to: 'y' },
      { field: 'slug', dim, from: 'x', to: 'y' },
      { field: 'properties.n', dim, from: null, to: 1 },
      { field: 'parentId', from: a, to: b },
      { field: 'association', from: null, to: 'r' },
    ]);
  });

  it('is gapless and resumable across two writers', async () => {
    const installation = backend.install();
    const [one, two] = [new TestTree(await installation.open()), new TestTree(await installation.open())];
    await Promise.all([
      one.fill(null, numbers(600, 'a')),
      ...numbers(40, 'b').map((title, n) => (n % 2 ? one : two).create({ title })),
    ]);
    const seqs = [];
    for (let cursor: string | null = '0'; cursor !== null; ) {
      const page = await two.changes({ cursor, limit: 77 });
      seqs.push(...page.items.map(({ seq }) => seq));
      cursor = page.nextCursor;
    }
    expect(seqs).toEqual(numbers(640).map((_, index) => index + 1));

    const waiting = two.changes({ after: 640, wait: 60 });
    await one.add('/late');
    expect((await waiting).items).toMatchObject([{ seq: 641, kind: 'created' }]);
    await one.refuses('cursor_expired', () => one.changes({ after: 700 }));
  });

  it('reports each breach of an invariant with its folder', async () => {
    const tree = await givenTree(
      backend,
      LANGUAGES,
      '/ring/inner',
      '/orphan',
      '/a',
      '/b',
      '/p/q',
      '/flat/child',
      '/typed',
    );
    const damage: Record<string, (folder: Folder, ids: Record<string, string>) => Partial<Folder>> = {
      '/ring': (_, ids) => ({ parentId: ids['/ring/inner'] }),
      '/orphan': () => ({ parentId: 'missing' }),
      '/a': () => ({ externalId: 'E' }),
      '/b': ({ variants }) => ({
        name: 'a',
        externalId: 'E',
        associationCount: 1,
        variants: variants.map((variant) => ({ ...variant, slug: 'a' })),
      }),
      '/p/q': ({ variants }) => ({ variants: variants.map((variant) => ({ ...variant, key: 'language:de' })) }),
      '/flat': () => ({ height: 0 }),
      '/typed': () => ({ type: 'Gone', name: 'Not valid' }),
    };
    const ids = Object.fromEntries((await tree.all()).map(({ path, id }) => [path, id]));
    await tree.app.tree.write(tester, async (tx) => {
      for (const [path, change] of Object.entries(damage)) {
        const folder = (await tx.folder(ids[path] ?? '')) as Folder;
        tx.put(folder, { ...folder, ...change(folder, ids) });
      }
    });
    const pathOf = (id: string) => Object.keys(ids).find((path) => ids[path] === id);
    const { ok, invariants } = await checkTree(tree.app.tree);
    expect(ok).toBe(false);
    expect(
      Object.fromEntries(
        invariants
          .filter(({ count }) => count)
          .map(({ name, breaches }) => [name, breaches.map(({ folderId }) => pathOf(folderId)).sort()]),
      ),
    ).toEqual({
      'reaches-root': ['/orphan', '/ring', '/ring/inner'],
      'valid-name': ['/typed'],
      'unique-name': ['/b'],
      'unique-slug': ['/b'],
      'unique-external-id': ['/b'],
      'visible-somewhere': ['/p/q'],
      'no-hidden-variant': ['/p/q'],
      'height-bound': ['/flat/child'],
      'known-type': ['/typed'],
      'association-count': ['/b'],
    });
  });
});
