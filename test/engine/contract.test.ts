import { beforeAll, expect, it } from 'vitest';
import { newGeneration } from '../../indexer/generations/generations.ts';
import { project } from '../../indexer/projection/project.ts';
import type { FolderDocument } from '../../src/search/document/document.ts';
import { givenIndex, type Indexed } from '../indexer/support.ts';
import { forEachBackend } from '../support/backends.ts';
import { numbers } from '../support/tree.ts';

const at = (seq: number) => ({ seq, checksum: `sum ${seq}` });

forEachBackend((backend) => {
  let tree: Indexed;
  let sample: FolderDocument;
  let point: string;
  beforeAll(async () => {
    tree = await givenIndex(backend, {}, '/a');
    const { id } = await tree.get('/a');
    await tree.app.tree.read(async (reader) => {
      const { defaultPoint } = reader.schema.space;
      sample = project((await reader.lineage(id)) as never, [], defaultPoint, reader.schema) as FolderDocument;
      point = defaultPoint.key;
    });
  });

  const put = (id: string, title = id) => ({ point, id, document: { ...sample, id, title } });
  const remove = (id: string) => ({ point, id, document: null });
  async function givenGeneration() {
    const { indices } = tree.app.engine;
    const [generation, schema] = await tree.app.tree.read((reader) => [newGeneration(reader), reader.schema] as const);
    await indices.create(generation, schema, tree.app.config.settings.index);
    return { indices, generation, schema };
  }

  it('keeps the highest version of a document, of a tombstone and of the checkpoint', async () => {
    const { indices, generation } = await givenGeneration();
    expect(await indices.checkpoint(generation)).toBeNull();
    expect(await indices.write(generation, at(5), [put('a', 'new'), remove('b')], false)).toEqual([]);
    expect(await indices.write(generation, at(4), [put('a', 'old'), put('b'), put('c')], true)).toEqual([]);
    const stored = await indices.get(generation, point, ['a', 'b', 'c', 'unknown']);
    expect(stored.map(({ id, version, document }) => `${id} ${version} ${document?.title}`).sort()).toEqual([
      'a 5 new',
      'b 5 undefined',
      'c 4 c',
    ]);
    expect(await indices.checkpoint(generation)).toEqual(at(5));
    await indices.write(generation, at(5), [put('a', 'again')], false);
    expect(await indices.get(generation, point, ['a'])).toMatchObject([{ document: { title: 'again' } }]);
  });

  it('lists and counts all documents over several pages, without tombstones', async () => {
    const { indices, generation } = await givenGeneration();
    const ids = numbers(5001);
    await indices.write(generation, at(1), [...ids.map((id) => put(id)), remove('gone')], false);
    await indices.activate(generation, tree.app.config.settings.index);
    await indices.refresh(generation);
    const listed: string[] = [];
    for await (const page of indices.ids(generation, point)) listed.push(...page);
    expect(listed.sort()).toEqual(ids.sort());
    expect(await indices.count(generation, point)).toBe(5001);
  });

  it('creates and drops a generation any number of times, and writes to none that is gone', async () => {
    const { indices, generation, schema } = await givenGeneration();
    await indices.create(generation, schema, tree.app.config.settings.index);
    expect(await indices.list()).toContain(generation.id);
    await indices.drop(generation.id);
    await indices.drop(generation.id);
    await expect(indices.write(generation, at(1), [put('a')], false)).rejects.toMatchObject({ name: 'IndexMissing' });
    await expect(indices.checkpoint(generation)).rejects.toMatchObject({ name: 'IndexMissing' });
    expect(await indices.list()).not.toContain(generation.id);
  });

  it('serves a rebuild and a rollback', async () => {
    const { id } = await tree.live();
    await (await tree.add('/b')).rebuild();
    await tree.add('/c');
    expect(await tree.rollback()).toEqual({ generation: id });
    await tree.expectIndexEqualsTree();
  });

  it('finds no fault in itself', async () => {
    expect(await tree.app.engine.diagnose()).toEqual([]);
  });
});
