import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RecentCommits } from '../../indexer/bulk/recent-commits.ts';
import { addAssociations } from '../../src/tree/associations/associations.ts';
import { onBackend } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { numbers, tester } from '../support/tree.ts';
import { givenIndex, opened } from './support.ts';

onBackend('embedded', (backend) => {
  it("keeps a long list of associations right through its own and another process's writes", async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const [other, { id }] = [await opened(tree.installation), await tree.get('/a')];
    const refs = new Set(numbers(1200));
    const links = [...refs].map((ref) => ({ ref, key: null }));
    tree.app.indexer.start();
    await tree.app.tree.write(tester, (tx) => addAssociations(tx, id, links));
    const steps = [
      [[tree, 'one']],
      [[tree, 'n5']],
      [[tree, 'n5']],
      [
        [other, 'two'],
        [other, 'n6'],
        [tree, 'three'],
      ],
      [[other, 'one']],
      [[tree, 'four']],
    ] as const;
    for (const step of steps) {
      await tree.caughtUp();
      for (const [writer, ref] of step) {
        if (refs.delete(ref)) await writer.dissociate(id, ref);
        else await writer.associate(id, ref).then(() => refs.add(ref));
      }
      expect((await (await tree.caughtUp()).stored(id))[0]?.document?.associations).toEqual([...refs].sort());
    }
  });

  it('takes associations from its own commits only when they hold all that a folder has', async () => {
    const tree = await givenIndex(backend, {});
    const [other, recent] = [await opened(tree.installation), new RecentCommits()];
    tree.app.tree.onCommit((commit) => recent.add(commit));
    const step = fc.record({
      isOwn: fc.constantFrom(true, true, true, false),
      ref: fc.constantFrom('a', 'b', 'c'),
      forgets: fc.constantFrom(false, false, false, true),
    });
    let count = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 8 }), async (steps) => {
      const { id } = (await tree.create({ title: `Folder ${count++}` })).value;
      const refs = new Set<string>();
      for (const { isOwn, ref, forgets } of steps) {
        const writer = isOwn ? tree : other;
        if (refs.delete(ref)) await writer.dissociate(id, ref);
        else await writer.associate(id, ref).then(() => refs.add(ref));
        if (forgets) recent.forgetBefore(await tree.seq());
        const found = await tree.app.tree.read(async (reader) =>
          recent.readsOf(reader).associationsOf([await reader.folder(id)]),
        );
        expect(found.map((association) => association.ref).sort()).toEqual([...refs].sort());
      }
    });
    await fc.assert(property, propertyRuns(100));
  });
});
