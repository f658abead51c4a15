import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import type { App } from '../../src/app.ts';
import { forEachBackend } from '../support/backends.ts';
import { runCli, startCli } from '../support/processes.ts';
import { numbers, tester } from '../support/tree.ts';
import { Site } from './support.ts';

const chunksIn = async (app: App) => (await app.tree.store.records.list('upload-chunk')).length;

forEachBackend((backend) => {
  it('runs an upload in another process, and deletes it afterwards', async () => {
    const installation = backend.install();
    const [api, worker] = [await installation.open(), await installation.open()];
    const file = Buffer.from(
      `title,note\n${numbers(30)
        .map((title) => `${title},${'ü'.repeat(50_000)}`)
        .join('\n')}`,
    );
    const job = await api.transfer.startImport(tester, [file.subarray(0, 99), file.subarray(99)]);
    expect(await chunksIn(api)).toBeGreaterThan(1);
    expect(await worker.jobs.finish(job.id)).toMatchObject({ created: 30 });
    expect((await new Site(api).get('/n29')).properties.note).toHaveLength(50_000);
    expect(await chunksIn(api)).toBe(0);
  });

  it('gives the columns and the changes of a dry run, and the faults of a bad file', async () => {
    const app = await backend.open();
    const run = async (file: string) =>
      app.jobs.finish((await app.transfer.startImport(tester, [gzipSync(file)], { dryRun: 'true' })).id);
    expect(await run('id,name\n1,Fruit')).toMatchObject({
      created: 1,
      seq: 0,
      files: [
        {
          columns: [
            { name: 'id', role: 'id' },
            { name: 'name', role: 'title' },
          ],
        },
      ],
      changes: [{ action: 'create', titlePath: '/Fruit' }],
    });
    await expect(run('id,parent,name\n1,2,A')).rejects.toMatchObject({
      code: 'invalid_file',
      details: { errors: [{ line: 2 }] },
    });
    expect(await chunksIn(app)).toBe(0);
  });

  it('keeps no upload that breaks off, is refused, or whose job is cancelled', async () => {
    const app = await backend.open();
    async function* broken() {
      yield Buffer.alloc(2_000_000, 'a');
      throw new Error('connection lost');
    }
    await expect(app.transfer.startImport(tester, broken())).rejects.toThrow('connection lost');
    await expect(app.transfer.startImport(tester, broken(), { under: '/gone' })).rejects.toMatchObject({
      code: 'folder_not_found',
    });
    expect(await chunksIn(app)).toBe(0);
    const job = await app.transfer.startImport(tester, [Buffer.from('A')]);
    await app.transfer.tidy();
    expect(await chunksIn(app)).toBe(1);
    await app.jobs.cancel(job.id);
    await app.transfer.tidy();
    expect(await chunksIn(app)).toBe(0);
  });

  it('leaves a valid tree when it is killed, and a repeat completes it', async () => {
    const installation = backend.install();
    const site = new Site(await installation.open());
    const input = `id,parent,title\n${numbers(8000)
      .map((id, at) => `${id},${at < 3 ? '' : `n${at >> 2}`},${id}`)
      .join('\n')}`;
    const killed = startCli(installation, ['import'], { input });
    await expect.poll(() => site.seq(), { timeout: 60_000, interval: 5 }).toBeGreaterThan(0);
    await killed.kill();
    await site.expectSound();
    const { created, updated, unchanged } = await site.import(input);
    expect([created > 0, unchanged > 0, updated, created + unchanged]).toEqual([true, true, 0, 8000]);
    await site.expectSound();
  });

  it('imports standard input and exports to standard output', async () => {
    const installation = backend.install();
    const imported = await runCli(installation, ['import', '-', '--id-prefix', 'x-'], { input: 'code;name\n1;Fruit' });
    expect(imported).toMatchObject({ status: 0, stdout: 'Folders: 1 created, 0 updated, 0 unchanged, 0 removed.\n' });
    expect(imported.stderr).toContain('code = id; name = title');
    expect((await runCli(installation, ['export', '/Fruit', '--format', 'csv'])).stdout).toContain(
      ',x-1,fruit,Folder,Fruit\r\n',
    );
    expect(await runCli(installation, ['import', 'missing.csv'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no such file'),
    });
  });
});
