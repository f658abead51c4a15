import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { searchTreeOf } from '../search/support.ts';
import { onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { runCli } from '../support/processes.ts';

onBackend('embedded', (backend) => {
  let installation: Installation;
  const foldex = (...args: string[]) => runCli(installation, args);

  beforeAll(async () => {
    installation = backend.install();
    const tree = await searchTreeOf(await installation.open()).add('/Bath/Shower Heads');
    await tree.create({ parent: '/bath', title: 'Shower Curtains', externalId: 'C1', properties: { color: 'red' } });
    await tree.app.close();
  });

  it('prints the nearest hits on standard error, and the ignored words with --match best', async () => {
    const all = await foldex('search', 'clear shower curtain');
    expect(all).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringMatching(/nearest.*\n\/Bath\/Shower Curtains/),
    });
    const best = await foldex(
      'search',
      'clear shower curtain',
      '--match',
      'best',
      '--filter',
      'color!=blue',
      '--has',
      'color',
    );
    expect(best.stdout).toMatch(/^\/Bath\/Shower Curtains +\S+\n$/);
    expect(best.stderr).toContain('No hit has: clear.');
  });

  it('classifies each row of a table, and keeps formulas text', async () => {
    writeFileSync(join(installation.dir, 'products.csv'), 'sku;Name\n=1+1;Clear shower curtain, 180 cm\n-5;qxzv\n3;\n');
    const { status, stdout, stderr } = await foldex('classify', 'products.csv', '--column', 'name');
    expect([status, stderr]).toEqual([0, 'Found a folder for 1 of 3 rows.\n']);
    const rows: Record<string, string>[] = parse(stdout, { columns: true });
    expect(rows).toMatchObject([
      {
        sku: "'=1+1",
        folder_external_id: 'C1',
        folder_title_path: '/Bath/Shower Curtains',
        runner_up_title_path: '/Bath/Shower Heads',
      },
      { sku: '-5', Name: 'qxzv', folder_id: '', folder_score: '' },
      { sku: '3', folder_id: '' },
    ]);
    expect(Number(rows[0]?.folder_score)).toBeGreaterThan(Number(rows[0]?.runner_up_score));
    const refused = await foldex('classify', 'products.csv', '--column', 'title');
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('"sku", "Name"') });
  });
});
