import { expect, it } from 'vitest';
import { addAssociations } from '../../src/tree/associations/associations.ts';
import { saveFolder } from '../../src/tree/rules/save-folder.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { runCli } from '../support/processes.ts';
import { numbers, tester } from '../support/tree.ts';
import { givenIndex, type Indexed } from './support.ts';

/** Replays the journal and verifies, then rebuilds, each in a process with a bounded heap. */
async function expectIndexedWithin(megabytes: number, { installation }: Indexed, documents: number) {
  const run = async (...args: string[]) => {
    const env = { NODE_OPTIONS: `--max-old-space-size=${megabytes}` };
    const { status, stdout, stderr } = await runCli(installation, [...args, '--json'], { env });
    expect(status, stderr.slice(-1000)).toBe(0);
    return JSON.parse(stdout);
  };
  expect(await run('index', 'verify')).toMatchObject({ checked: documents, ok: true });
  expect(await run('reindex')).toMatchObject({ documents, rejected: [] });
}

onBackend('servers', (backend) => {
  it('indexes 450 parents with 245 KB of text and a child each in 512 MB', { timeout: 300_000 }, async () => {
    const tree = await givenIndex(backend, {}, '/top');
    const text = numbers(2400, 'long'.repeat(24)).join(' ').padEnd(245_000, '.');
    for (let round = 0; round < 45; round++) {
      await Promise.all(
        numbers(10, `p${round}-`).map(async (title) => {
          const { value } = await tree.create({ parent: '/top', title, properties: { text } });
          await tree.create({ parent: value.id, title: 'child' });
        }),
      );
    }
    await expectIndexedWithin(512, tree, 901);
  });
});

forEachBackend((backend) => {
  it('indexes a folder with 50,000 associations below a retitled parent', async () => {
    const tree = await givenIndex(backend, {}, '/top/filed');
    const { id } = await tree.get('/top/filed');
    for (const part of numbers(10, 'asset:')) {
      const links = numbers(5000, `${part}-`).map((ref) => ({ ref, key: null }));
      await tree.app.tree.write(tester, (tx) => addAssociations(tx, id, links), { bulk: true });
    }
    await tree.update('/top', { title: 'Retitled' });
    await expectIndexedWithin(512, tree, 2);
    expect((await tree.search({ association: 'asset:9-4999' })).items).toMatchObject([
      { titlePath: '/Retitled/filed' },
    ]);
  });
});

onBackend('embedded', (backend) => {
  it('indexes a folder of 10 MB with a variant at each of 256 points', async () => {
    const markets = numbers(256, 'm');
    const values = Object.fromEntries(markets.map((market) => [market, {}]));
    const tree = await givenIndex(backend, { dimensions: { market: { default: 'm0', values } } }, '/wide');
    const properties = { text: numbers(400, 'long'.repeat(24)).join(' ') };
    await tree.app.tree.write(tester, async (tx) => {
      const folder = await tx.childNamed(null, 'wide');
      const variants = tx.schema.space.points.map(({ key }) => ({ key, title: key, slug: 'wide', properties }));
      if (folder) await saveFolder(tx, { ...folder, variants });
    });
    await expectIndexedWithin(512, tree, 256);
  });
});
