import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { foldexAt } from '../../src/library/foldex.ts';
import { WRITE_ACTIONS } from '../../src/tree/model/actions.ts';
import { LANGUAGES, onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { tester } from '../support/tree.ts';
import { forEachStorage, sha256 } from './support.ts';

type Foldex = ReturnType<typeof foldexAt>;

const open = async (installation: Installation) => foldexAt(await installation.open(), tester);
const exported = async (foldex: Foldex, format: 'jsonl' | 'json' | 'zip' | 'csv') =>
  buffer((await foldex.export({ format })).content);
const textOf = async (foldex: Foldex, revision?: number) =>
  `${await buffer((await foldex.download('/shop/docs/manual-txt', { revision })).content)}`;

async function shop(installation: Installation) {
  const foldex = await open(installation);
  for (const path of ['/Shop/Docs/Empty', '/Shop/Old']) await foldex.ensure(path);
  await foldex.at('language:de').adopt('/shop', { from: 'language:en', recursive: true });
  const { id } = await foldex.upload('/shop/docs', 'first', { title: 'Manual.txt' });
  await foldex.replace(id, 'second');
  await foldex.at('language:de').replace(id, 'deutsch');
  await foldex.update(id, { focus: { x: 0.25, y: 1 } });
  await foldex.create({ title: 'Spade', type: 'Record', parent: '/shop', externalId: 'S1' });
  await foldex.create({ title: 'Intro', type: 'Content', parent: '/shop/s1' });
  return foldex;
}

onBackend('embedded', (backend) => {
  forEachStorage((install) => {
    it('restores a zip backup whole on another storage', async () => {
      const source = await shop(backend.install(LANGUAGES));
      const installation = await install();
      const path = join(installation.dir, 'backup.zip');
      writeFileSync(path, await exported(source, 'zip'));
      const target = await open(installation);
      expect(await target.import(path)).toMatchObject({ created: 7, warnings: [] });
      await target.finishReading();
      expect(`${await exported(target, 'jsonl')}`).toBe(`${await exported(source, 'jsonl')}`);
      expect([await textOf(target), await textOf(target, 1), await textOf(target.at('language:de'))]).toEqual([
        'second',
        'first',
        'deutsch',
      ]);
      expect((await target.get('/shop/docs/manual-txt')).file?.status).toBe('ready');
      expect(await target.import([{ name: 'piped', content: readFileSync(path) }])).toMatchObject({ unchanged: 7 });
      expect(await target.storage.verify()).toMatchObject({ ok: true, checked: 3 });
    });
  });

  it('warns where a backup has no bytes, and refuses damaged ones before it writes', async () => {
    const source = await shop(backend.install(LANGUAGES));
    const json = await source.export({ format: 'json' });
    const content = await buffer(json.content);
    expect(json.warnings()).toEqual([expect.stringContaining('zip')]);
    expect(`${await exported(source, 'csv')}`).not.toMatch(/Manual|Spade|Intro/);

    const app = await backend.open(LANGUAGES);
    const target = foldexAt(app, tester);
    await source.upload('/shop', Buffer.from([0, 1, 2, 3, 4, 5, 6, 7]), { title: 'raw.bin' });
    const zip = await exported(source, 'zip');
    const damaged = Buffer.from(zip).fill(
      9,
      zip.indexOf('0001020304050607', 'hex'),
      zip.indexOf('0001020304050607', 'hex') + 1,
    );
    for (const bad of [damaged, zip.subarray(0, -30)])
      await expect(target.import([{ name: 'zip', content: bad }])).rejects.toThrow('damaged');
    const editor = { ...tester, admin: false, grants: [{ actions: ['read' as const, ...WRITE_ACTIONS], under: '/' }] };
    await expect(foldexAt(app, editor).import([{ name: 'json', content }])).rejects.toThrow('needs its bytes');
    expect((await target.roots()).items).toEqual([]);

    await target.storage.gc({ graceSeconds: 0 });
    expect((await target.import([{ name: 'json', content }])).warnings).toEqual([
      expect.stringContaining('lacks the bytes of 3'),
    ]);
    await target.finishReading();
    expect((await target.get('/shop/docs/manual-txt')).file).toMatchObject({ status: 'unreadable' });
    await target.import([{ name: 'zip', content: zip }]);
    await target.finishReading();
    expect((await target.get('/shop/docs/manual-txt')).file).toMatchObject({ status: 'ready' });
  });

  it('loses no file to --prune, and no revision to --update', async () => {
    const foldex = await shop(backend.install(LANGUAGES));
    const content = await exported(foldex, 'jsonl');
    const { removed, warnings } = await foldex.import([{ name: 'list', content: 'Shop > New\n' }], { prune: true });
    expect([removed, warnings]).toEqual([2, [expect.stringContaining('/shop/docs')]]);
    const { items } = await foldex.children('/shop', { kind: ['folder', 'record'] });
    expect(items.map(({ title }) => title)).toEqual(['Docs', 'Spade', 'New']);

    for (const { id } of (await foldex.trash()).items) await foldex.restore(id);
    await foldex.replace('/shop/docs/manual-txt', 'third');
    await foldex.upload('/shop', 'late', { title: 'late.txt' });
    await foldex.import([{ name: 'backup', content }], { update: true, prune: true });
    expect([await textOf(foldex), await textOf(foldex, 3)]).toEqual(['second', 'third']);
    expect((await foldex.get('/shop/late-txt')).file?.hash).toBe(sha256('late'));
    expect((await foldex.check()).ok).toBe(true);
  });
});
