import { expect, it, onTestFinished } from 'vitest';
import * as library from '../src/index.ts';
import { forEachBackend, LANGUAGES } from './support/backends.ts';
import { numbers } from './support/tree.ts';

it('exports only what is meant to stay', () => {
  expect(Object.keys(library).sort()).toEqual(['FoldexError', 'openFoldex']);
});

forEachBackend((backend) => {
  it.each([true, false])('manages and searches a tree, with worker: %s', async (worker) => {
    const { env } = backend.install();
    const foldex = await library.openFoldex({
      dataDir: env.FOLDEX_DATA_DIR,
      mongoUrl: env.MONGO_URL,
      elasticsearchUrl: env.ELASTICSEARCH_URL,
      prefix: env.FOLDEX_PREFIX,
      settings: LANGUAGES,
      actor: 'importer',
      worker,
    });
    onTestFinished(() => foldex.close());
    const fruit = await foldex.ensure('/Fruit');
    await foldex.batch(numbers(600).map((title) => ({ op: 'create', parent: fruit.id, title })));
    const german = foldex.at({ language: 'de' });
    expect(await german.adopt('/fruit', { from: 'language:en', recursive: true })).toEqual({ adopted: 601 });
    await german.update('/fruit/n7', { title: 'Äpfel' });
    expect((await german.search({ q: 'apfel' })).items).toMatchObject([{ titlePath: '/Fruit/Äpfel' }]);

    const stale = foldex.update(fruit.id, { title: 'Produce' }, { ifVersion: fruit.version });
    await expect(stale).rejects.toBeInstanceOf(library.FoldexError);
    await expect(stale).rejects.toMatchObject({ code: 'version_mismatch' });
    const { trashId } = await foldex.delete('/fruit', { recursive: true });
    expect((await foldex.roots()).items).toEqual([]);
    expect((await foldex.restore(trashId)).id).toBe(fruit.id);
    expect((await foldex.changes({ limit: 1 })).items).toMatchObject([{ actor: 'importer' }]);
    expect(await foldex.check()).toMatchObject({ ok: true, folders: 601 });
  });
});
