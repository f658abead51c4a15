import { expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { runCli } from '../support/processes.ts';
import { TestTree } from '../support/tree.ts';

onBackend('embedded', (backend) => {
  it('schedules, assigns, merges and lists addresses from the command line', async () => {
    const installation = backend.install();
    const tree = await new TestTree(await installation.open()).add(
      '/Shop/Sofas',
      '/Shop/Couches/Corner',
      '/Shop/Winter',
    );
    const foldex = async (...args: string[]) => {
      const { status, stdout, stderr } = await runCli(installation, args);
      expect(status, stderr).toBe(0);
      return stdout;
    };
    await foldex('schedule', '/shop/winter', '--hidden');
    await foldex('assign', 'sku-1', '/shop/couches', '/shop/winter');
    await foldex('merge', '/shop/couches', '/shop/sofas');
    expect((await tree.foldersOf('sku-1')).items.map(({ path }) => path)).toEqual(['/shop/sofas', '/shop/winter']);
    const addresses = [...(await foldex('sitemap', 'https://shop.example')).matchAll(/<loc>(.*?)<\/loc>/g)];
    expect(addresses.map(([, url]) => url).sort()).toEqual(
      ['/shop', '/shop/sofas', '/shop/sofas/corner'].map((path) => `https://shop.example${path}`),
    );
  });

  it('adds, lists and removes a webhook, and shows its secret once', async () => {
    const installation = backend.install({ webhooks: { allowPrivate: true } });
    await installation.open();
    const foldex = async (...args: string[]) => (await runCli(installation, ['webhook', ...args, '--json'])).stdout;
    const { id, secret } = JSON.parse(await foldex('add', 'http://127.0.0.1:9/hook'));
    expect(secret).toMatch(/^whsec_/);
    const listed = await foldex('list');
    expect([listed.includes(id), listed.includes(secret)]).toEqual([true, false]);
    await foldex('remove', id);
    expect(await foldex('list')).not.toContain(id);
  });
});
