import { copyFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { describe, expect, it } from 'vitest';
import { forEachBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { eventually, givenIndex, type Indexed, opened } from './support.ts';

/** Copies the store of a closed installation, and resolves to the function that puts it back. */
async function backUp({ env, dir }: Installation) {
  if (!env.MONGO_URL) {
    const data = env.FOLDEX_DATA_DIR ?? '';
    const files = (folder: string) => readdirSync(folder).filter((name) => /\.db(-wal|-shm)?$/.test(name));
    const copy = (from: string, to: string) => {
      for (const name of files(to)) rmSync(join(to, name));
      for (const name of files(from)) copyFileSync(join(from, name), join(to, name));
    };
    copy(data, dir);
    return async () => copy(dir, data);
  }
  const withCollections = async <T>(work: (collection: import('mongodb').Collection) => Promise<T>) => {
    const client = new MongoClient(env.MONGO_URL ?? '', { w: 'majority' });
    return Promise.all((await client.db().collections()).map(work)).finally(() => client.close());
  };
  const saved = new Map(
    await withCollections(async (one) => [one.collectionName, await one.find().toArray()] as const),
  );
  return async () => {
    await withCollections(async (collection) => {
      await collection.deleteMany({});
      const documents = saved.get(collection.collectionName) ?? [];
      if (documents.length > 0) await collection.insertMany(documents);
    });
  };
}

forEachBackend((backend) => {
  describe('converges after edits made while the indexer was stopped', () => {
    const cases: [string, (tree: Indexed) => Promise<unknown>, boolean][] = [
      ['from the journal', async () => {}, false],
      ['when its position is older than the journal', (tree) => tree.trimJournal(), true],
      ['when the indices were deleted', async (tree) => tree.app.engine.indices.drop((await tree.live()).id), true],
    ];
    it.each(cases)('%s', async (_, damage, isRebuilt) => {
      const tree = await givenIndex(backend, {}, '/a/b/c', '/x/y');
      const { id, position } = await tree.live();
      await tree.delete('/a', { recursive: true });
      await tree.update('/x', { title: 'Ex' });
      await damage(tree);
      expect(await tree.app.indexer.status()).toMatchObject({ indexedSeq: position, lag: 2, following: false });

      tree.app.indexer.start();
      await eventually(async () => expect(await tree.app.indexer.status()).toMatchObject({ lag: 0, problem: null }));
      await tree.expectIndexEqualsTree();
      expect((await tree.live()).id !== id).toBe(isRebuilt);
    });
  });

  it('notices deleted indices while nothing is written', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    tree.app.indexer.start();
    const { id } = await tree.live();
    await tree.app.engine.indices.drop(id);
    await eventually(async () => expect((await tree.live()).id).not.toBe(id));
    await tree.expectIndexEqualsTree();
  });

  it('needs no rebuild when the journal is trimmed up to its position', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const { id } = await tree.live();
    await tree.trimJournal();
    await (await tree.add('/b')).caughtUp();
    expect((await tree.live()).id).toBe(id);
  });

  describe('follows a store that was put back to a backup', () => {
    it.each([
      ['and left alone', 0],
      ['and edited up to the old position', 2],
      ['and edited past the old position', 5],
    ])('%s', async (_, edits) => {
      const early = await givenIndex(backend, {}, '/a/b');
      const { installation } = early;
      await early.app.close();
      const restore = await backUp(installation);
      const late = await opened(installation);
      await late.update('/a', { title: 'Lost' });
      await (await late.add('/gone')).caughtUp();
      await late.app.close();
      await restore();

      const tree = await opened(installation);
      for (let count = 0; count < edits; count++) await tree.add(`/new ${count}`);
      expect((await tree.app.indexer.status()).problem).toMatch(/restored from a backup/);
      await (await tree.caughtUp()).expectIndexEqualsTree();
      await tree.update('/a/b', { title: 'Edited on' });
      await (await tree.caughtUp()).expectIndexEqualsTree();
    });

    it.skipIf(backend.name === 'embedded')('under a running indexer', async () => {
      const tree = await givenIndex(backend, {}, '/a/b');
      const restore = await backUp(tree.installation);
      tree.app.indexer.start();
      await (await tree.add('/gone')).caughtUp();
      await restore();
      await tree.add('/new/and/more');
      await eventually(() => tree.expectIndexEqualsTree());
    });
  });
});
