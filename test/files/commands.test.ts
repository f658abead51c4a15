import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { foldexAt } from '../../src/library/foldex.ts';
import { onBackend } from '../support/backends.ts';
import { runCli } from '../support/processes.ts';
import { tester } from '../support/tree.ts';
import { imageOf, writeTree } from './support.ts';

onBackend('embedded', (backend) => {
  it('uploads a directory, reads it, and downloads it again', async () => {
    const installation = backend.install();
    const run = async (...args: string[]) => {
      const { status, stdout, stderr } = await runCli(installation, [...args, '--json']);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    const png = await imageOf('red').png().toBuffer();
    writeTree(installation.dir, { 'assets/photos/red.png': png, 'assets/CON': 'text' });
    expect(await run('upload', 'assets')).toMatchObject({ created: 4, updated: 0, unchanged: 0, removed: 0 });
    const { children } = await run('list', '/assets/photos', '--kind', 'file');
    expect(children).toMatchObject([{ title: 'red.png', file: { status: 'ready', width: 600 } }]);
    expect(await run('renditions', 'create', '--preset', 'thumbnail')).toEqual({ files: 2, created: 2 });
    expect(await run('storage', 'verify')).toMatchObject({ ok: true, checked: 2 });
    expect(await run('download', '/assets', 'copy')).toMatchObject({ created: 2 });
    expect(readFileSync(join(installation.dir, 'copy/assets/photos/red.png'))).toEqual(png);
    expect(existsSync(join(installation.dir, 'copy/assets/_CON'))).toBe(true);
  });

  it('sends only what changed, and prunes only files', async () => {
    const installation = backend.install({ media: { maxBytes: 100 } });
    const foldex = foldexAt(await installation.open(), tester);
    const top = writeTree(join(installation.dir, 'docs'), {
      'a.txt': 'a',
      'A.txt': 'A',
      'sub/b.txt': 'b',
      '.DS_Store': '',
      'big.txt': 'x'.repeat(101),
    });
    symlinkSync(top, join(top, 'loop'));
    const first = await foldex.uploadPaths([top]);
    expect(first).toMatchObject({ created: 5, refused: 1 });
    expect(first.warnings.join()).toMatch(/a \(2\)\.txt.*symbolic link.*big\.txt is refused/);
    rmSync(join(top, 'big.txt'));
    expect(await foldex.uploadPaths([top])).toMatchObject({ created: 0, unchanged: 5, bytes: 0 });

    await foldex.create({ title: 'Spade', type: 'Record', parent: '/docs' });
    writeTree(top, { 'A.txt': 'B' });
    rmSync(join(top, 'sub'), { recursive: true });
    await expect(foldex.uploadPaths([top], { prune: true })).rejects.toThrow('--update');
    expect(await foldex.uploadPaths([top], { update: true, prune: true })).toMatchObject({
      updated: 1,
      removed: 1,
      bytes: 1,
    });
    const { items } = await foldex.children('/docs', { kind: ['folder', 'file', 'record'] });
    expect(items.map(({ title }) => title)).toEqual(['sub', 'A.txt', 'a (2).txt', 'Spade']);
    expect(`${await buffer((await foldex.download('/docs/a-txt', { revision: 1 })).content)}`).toBe('A');

    const copy = writeTree(join(installation.dir, 'copy'), { 'docs/A.txt': 'mine' });
    expect(await foldex.downloadTo('/docs', copy)).toMatchObject({ created: 2, kept: [join(copy, 'docs/A.txt')] });
    expect(await foldex.downloadTo('/docs', copy, { update: true })).toMatchObject({ updated: 1, unchanged: 2 });
    await expect(foldex.uploadPaths([join(top, 'none')])).rejects.toMatchObject({ code: 'invalid_file' });
  });

  it('imports, exports and reindexes through the library', async () => {
    const foldex = foldexAt(await backend.open(), tester);
    expect(await foldex.import([{ name: 'list', content: 'Fruit > Apples\n' }])).toMatchObject({ created: 2 });
    expect(`${await buffer((await foldex.export({ format: 'csv' })).content)}`).toContain('Apples');
    expect(await foldex.reindex()).toMatchObject({ documents: 2 });
    const { id } = await foldex.upload('/fruit', new Blob(['Ripe in autumn']), { title: 'note.txt' });
    expect(await foldex.text(id)).toBe('Ripe in autumn');
  });
});
