import type { App } from '../../src/app.ts';
import { TestTree } from '../support/tree.ts';

/** All that a caller can read of a store, as JSON. */
export async function answersOf(app: App) {
  const tree = new TestTree(app);
  const schema = await tree.schema();
  const points = [];
  for (const { label } of schema.points) {
    const at = tree.at(label);
    const folders = [];
    for (const folder of await at.all()) {
      folders.push({ folder, refs: await at.refs(folder.id), variants: (await at.variants(folder.id)).items });
    }
    points.push(folders);
  }
  const answers = {
    schema,
    points,
    items: (await tree.children('/fruit', { kind: ['file', 'record'] })).items,
    trash: (await tree.trash()).items,
    changes: (await tree.changes({ after: 0, limit: 1000 })).items,
    tokens: await app.access.tokens.list(),
  };
  return JSON.parse(JSON.stringify(answers));
}
