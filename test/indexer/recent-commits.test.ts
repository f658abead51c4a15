import { expect, it } from 'vitest';
import { addAssociations } from '../../src/tree/associations/associations.ts';
import { onBackend } from '../support/backends.ts';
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
});
