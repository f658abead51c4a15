// Writes the fixtures of today's format, and refuses to replace any. Needs the servers.
// Usage: npx tsx test/store/make-fixtures.ts
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { FORMAT_VERSION } from '../../src/tree/db/store.ts';
import { Installation } from '../support/installation.ts';
import { servers } from '../support/servers.ts';
import { TestTree, tester } from '../support/tree.ts';
import { answersOf } from './fixture-answers.ts';
import { fixtureFiles, saveStore } from './fixture-files.ts';

const SETTINGS = {
  dimensions: { language: { default: 'en', values: { en: {}, de: {}, de_CH: { fallback: 'de' } } } },
  nodeTypes: {
    Album: {
      superTypes: ['Folder'],
      open: true,
      properties: { color: { type: 'keyword' }, shot: { type: 'date', shared: true } },
    },
  },
} satisfies SettingsInput;

assert(servers, 'Set the TEST_*_URL variables.');
for (const backend of ['embedded', 'servers'] as const) {
  const installation = new Installation(backend, SETTINGS);
  try {
    const app = await installation.open();
    const en = await new TestTree(app).add('/Fruit/Apples', '/Fruit/Pears', '/Fruit/Plums/Damsons', '/Cherries');
    const de = en.at('de');
    await en.schedule('/fruit/pears', { hidden: true, from: '2020-01-01' });
    await en.setRefs('/fruit', { refs: ['sku:2', 'sku:1'] });
    await en.setFolders('sku:1', { folders: ['/fruit/pears', '/fruit'] });
    await en.at('none').create({ title: 'AC/DC 📁', name: 'neutral' });
    await de.update('/fruit', { title: 'Früchte' });
    await de.update('/fruit/apples', { title: 'Äpfel', slug: 'by-hand', aliases: ['Kernobst'] });
    await de.update('/fruit/pears', { title: 'Birnen' });
    const properties = { color: 'red', shot: '2026-05-31', '$odd.key': { list: [1, null, 'two'] } };
    await en.update('/fruit/apples', { type: 'Album', externalId: '001', properties });
    await en.associate('/fruit/apples', 'https://assets.example/1?size=2');
    await de.associate('/fruit/apples', 'asset:german');
    await en.associate('/fruit/plums/damsons', 'asset:trashed');
    await en.move('/cherries', { parent: '/fruit', before: '/fruit/apples' });
    await en.create({ title: 'Peeler', type: 'Record', parent: '/fruit', externalId: 'SKU 1' });
    await en.create({ title: 'Text', type: 'Content', parent: '/fruit/sku-1' });
    const files = app.files.as(tester);
    const { value: manual } = await files.upload('/fruit', [Buffer.from('First')], { title: 'Manual.txt' });
    await files.replace(manual.id, [Buffer.from('Second')]);
    await app.files.finishReading();
    await de.removeVariant('/fruit/pears');
    await en.delete('/fruit/plums', { recursive: true });

    const { token } = await app.access.tokens.create({ roles: ['admin'], name: 'fixture', expiresInDays: null });
    await app.indexer.catchUp(await en.seq());
    const job = await app.transfer.startImport(tester, [Buffer.from('id,parent,title\nq,,Queued\n')]);
    const facts = { token, jobId: job.id, answers: await answersOf(app) };
    await app.close();

    const fixture = fixtureFiles(FORMAT_VERSION, backend);
    await saveStore(installation, fixture.store);
    writeFileSync(fixture.facts, `${JSON.stringify(facts)}\n`, { flag: 'wx' });
  } finally {
    await installation.drop();
  }
}
