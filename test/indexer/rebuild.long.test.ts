import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { indexedPoints, newGeneration, updateGeneration } from '../../indexer/generations/generations.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { eventually, givenIndex, opened } from './support.ts';

const TWO = { dimensions: { language: { default: 'en', values: { en: {}, de: { fallback: 'en' } } } } };

forEachBackend((backend) => {
  it('keeps the generation before, and drops the one before that', async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/a/b');
    const [second, third] = [await tree.rebuild(), await tree.rebuild()];
    expect(third).toMatchObject({ folders: 2, documents: 2, rejected: [] });
    expect(await tree.app.indexer.status()).toMatchObject({
      generation: third.generation,
      previous: second.generation,
      jobId: null,
      lag: 0,
      points: [{ dim: { language: 'en' }, documents: 2 }, { documents: 0 }, { documents: 0 }],
    });
    expect(await tree.app.engine.indices.list()).toEqual([second.generation, third.generation].sort());
  });

  it('loses and reverts no edit during a rebuild of 20,000 folders, and no search fails', async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/clock', '/elsewhere', '/big');
    for (const path of ['/clock', '/elsewhere', '/big']) await tree.at('de').update(path, { title: `${path} de` });
    const parents = await tree.wide('/big', 40, 499);
    await tree.caughtUp();
    tree.app.indexer.start();
    const [clock, before] = [await tree.get('/clock'), await tree.live()];

    let isRebuilding = true;
    let edits = 0;
    const edit = async () => {
      for (; isRebuilding || edits < 3; edits++, await setTimeout(20)) {
        const parent = parents[edits % parents.length] ?? '';
        const { id } = (await tree.create({ parent, title: `new ${edits}` })).value;
        await tree.update(clock.id, { title: String(edits) });
        await tree.move(id, { parent: '/elsewhere' });
        await tree.at('de').update(id, { title: `neu ${edits}` });
        if (edits % 2 === 0) await tree.delete((await tree.children(parent, { limit: 1 })).items[0]?.id ?? '');
        if (edits === 1) await tree.move(parent, { parent: '/elsewhere' });
        if (edits === 2) await tree.at('de').update(parent, { title: 'Eltern' });
      }
    };
    const watch = async () => {
      for (let seen = -1; isRebuilding; await setTimeout(10)) {
        expect((await tree.search({ limit: 1 })).total).toBeGreaterThan(19_000);
        const shown = Number((await tree.stored(clock.id))[0]?.document?.title.replace('clock', '-1'));
        expect(shown).toBeGreaterThanOrEqual(seen);
        seen = shown;
      }
    };
    await Promise.all([edit(), watch(), tree.rebuild().finally(() => (isRebuilding = false))]);
    expect((await tree.live()).id).not.toBe(before.id);
    await (await tree.caughtUp()).expectIndexEqualsTree();
  });

  it('refuses a second rebuild, and allows one again after a cancel', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const { id } = await tree.app.indexer.rebuild('tester');
    await expect(tree.app.indexer.rebuild('tester')).rejects.toMatchObject({ code: 'rebuild_running' });
    expect((await tree.app.indexer.rebuild('tester', { resume: true })).id).toBe(id);
    await tree.app.jobs.cancel(id);
    expect(await tree.rebuild()).toMatchObject({ documents: 1 });
  });

  it('lets one of two processes start a rebuild at the same moment', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const other = await opened(tree.installation);
    const starts = await Promise.allSettled([tree, other].map(({ app }) => app.indexer.rebuild('tester')));
    expect(starts.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  });

  it('rebuilds by itself when the dimensions change', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    await tree.applySettings(TWO);
    expect((await tree.app.indexer.status()).problem).toMatch(/dimensions/);
    await (await tree.caughtUp()).expectIndexEqualsTree();
    expect((await tree.search({}, 'language:de')).total).toBe(2);
    await expect(tree.rollback()).rejects.toMatchObject({
      code: 'rollback_impossible',
      message: expect.stringMatching(/other dimensions/),
    });
  });

  it('starts over when the settings change during a rebuild', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    const { indices } = tree.app.engine;
    const activate = indices.activate;
    indices.activate = async (...args) => {
      indices.activate = activate;
      await tree.applySettings(TWO);
      return indices.activate(...args);
    };
    expect(await tree.rebuild()).toMatchObject({ documents: 4 });
    await tree.expectIndexEqualsTree();
    expect(await indices.list()).toHaveLength(2);
  });

  it('rolls back, caught up, and then starts no rebuild for changed mappings until told to', async () => {
    const tree = await givenIndex(backend, {}, '/a/b', '/c');
    await expect(tree.rollback()).rejects.toMatchObject({
      code: 'rollback_impossible',
      message: expect.stringMatching(/no earlier/),
    });
    const first = await tree.live();
    await updateGeneration(tree.context, first.id, () => ({ fingerprint: 'of an older release' }));
    await tree.caughtUp();
    expect((await tree.state()).previous?.id).toBe(first.id);

    await tree.update('/a', { title: 'Later' });
    await tree.delete('/c');
    expect(await tree.rollback()).toEqual({ generation: first.id });
    await tree.expectIndexEqualsTree();
    await (await tree.add('/d')).caughtUp();
    expect(await tree.app.indexer.status()).toMatchObject({ generation: first.id, pinned: true, jobId: null });

    await tree.rebuild();
    expect(await tree.app.indexer.status()).toMatchObject({ previous: first.id, pinned: false });
  });

  it('refuses to roll back to a generation that the journal has left behind, or that is gone', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    await tree.rebuild();
    await (await tree.add('/b')).caughtUp();
    await tree.trimJournal();
    await expect(tree.rollback()).rejects.toMatchObject({
      code: 'rollback_impossible',
      message: expect.stringMatching(/journal/),
    });
    await tree.rebuild();
    await tree.app.engine.indices.drop((await tree.state()).previous?.id ?? '');
    await expect(tree.rollback()).rejects.toMatchObject({
      code: 'rollback_impossible',
      message: expect.stringMatching(/does not exist/),
    });
  });

  it("cleans up during a rebuild, and spares it and another installation's indices", async () => {
    const tree = await givenIndex(backend, TWO, '/a/b');
    const { indices } = tree.app.engine;
    const neighbour = backend.install(TWO);
    const other = await opened(neighbour, { FOLDEX_PREFIX: `${tree.installation.name}-test` });
    await (await other.add('/theirs')).caughtUp();
    const { stray, schema } = await tree.app.tree.read((reader) => ({
      stray: newGeneration(reader),
      schema: reader.schema,
    }));
    await indices.create(stray, schema, tree.app.config.settings.index);

    const activate = indices.activate.bind(indices);
    let removed: string[] = [];
    indices.activate = async (...args) => {
      ({ removed } = await tree.cleanup());
      const second = await tree.app.indexer.rebuild('tester', { resume: true }).catch(({ code }) => code);
      expect(second).toBe('rebuild_running');
      return activate(...args);
    };
    expect(await tree.rebuild()).toMatchObject({ documents: 4 });
    expect(removed).toEqual([stray.id]);
    await tree.expectIndexEqualsTree();
    await other.expectIndexEqualsTree();
  });

  it('reports the progress of a rebuild that a worker runs', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    (await opened(tree.installation)).app.work();
    const { id } = await tree.app.indexer.rebuild('tester');
    await eventually(async () =>
      expect(await tree.app.jobs.get(id)).toMatchObject({ state: 'done', progress: { done: 2, total: 2 } }),
    );
  });

  it('gives points that differ only in case indices of their own', async () => {
    const tree = await givenIndex(
      backend,
      { dimensions: { market: { default: 'eu', values: { eu: {}, EU: { segment: 'union' } } } } },
      '/a',
    );
    const names = await tree.app.tree.read(({ schema }) => indexedPoints(schema).map(({ name }) => name));
    expect(names).toEqual(['market.eu', 'market.eu.2']);
    await tree.expectIndexEqualsTree();
  });
});
