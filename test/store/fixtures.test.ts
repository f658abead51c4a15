import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { FORMAT_VERSION } from '../../src/tree/db/store.ts';
import { forEachBackend } from '../support/backends.ts';
import { TestTree, tester } from '../support/tree.ts';
import { answersOf } from './fixture-answers.ts';
import { fixtureFiles, loadStore } from './fixture-files.ts';

const FORMATS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

forEachBackend((backend) => {
  it.each(FORMATS)('opens a store of format %i whole, and works on', async (format) => {
    const files = fixtureFiles(format, backend.name);
    const { token, jobId, answers } = JSON.parse(readFileSync(files.facts, 'utf8'));
    const installation = backend.install();
    await loadStore(installation, files.store);
    const app = await installation.open();
    const en = new TestTree(app);

    // Later versions may add fields to an answer.
    expect(await answersOf(app)).toMatchObject(answers);
    await en.expectSound();
    expect(await app.files.verifyStorage()).toMatchObject({ ok: true, checked: format === 1 ? 0 : 2 });
    expect((await app.access.identify({ bearer: token })).caller.admin).toBe(true);
    expect(await en.lookup({ externalId: '001' })).toMatchObject({ path: '/fruit/apples' });
    expect(await en.at('de_CH').lookup({ titlePath: '/früchte/äpfel' })).toMatchObject({ slug: 'by-hand' });
    expect(await en.resolve('/en/cherries')).toMatchObject({ url: '/en/fruit/cherries', moved: true });

    // Format 1 had no order of refs, so its migration gives them that of their text.
    const de = en.at('de');
    const stored = await app.tree.read((reader) => reader.associations({ refs: ['asset:german', 'asset:trashed'] }));
    expect(stored.map(({ position }) => position?.[0])).toEqual(format === 1 ? ['g', 'g'] : ['h', 'h']);
    const ordered = async () =>
      (await de.associations('/fruit/apples', { sort: 'position' })).items.map(({ ref }) => ref);
    const [first, second] = await ordered();
    expect(first).toMatch(format === 1 ? /^asset/ : /^https/);
    await en.associate('/fruit/apples', 'new', { before: second });
    expect(await ordered()).toEqual([first, 'new', second]);

    for (const { id } of (await en.trash()).items) await en.restore(id);
    expect(await en.refs('/fruit/plums/damsons')).toEqual(['asset:trashed']);
    expect(await en.at('de').titles('/fruit')).toEqual(['Äpfel', 'Birnen']);
    expect(await app.jobs.finish(jobId)).toMatchObject({ created: 1 });
    await en.create({ title: 'Quinces', parent: '/fruit' });
    expect(await en.titles('/fruit')).toEqual(['Cherries', 'Apples', 'Pears', 'Plums', 'Quinces']);

    expect(await app.indexer.catchUp(await en.seq())).toBe(true);
    const { items } = await app.search.search(tester, 'language:de_CH', { q: 'apfel' });
    expect(items.map(({ titlePath }) => titlePath)).toEqual(['/Früchte/Äpfel']);
    await en.expectSound();
  });
});
