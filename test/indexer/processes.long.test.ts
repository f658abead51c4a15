import { expect, it } from 'vitest';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { runCli, startCli } from '../support/processes.ts';
import { bulkItems } from '../support/proxy.ts';
import { eventually, gate, givenIndex, type Indexed, proxied } from './support.ts';

const leading = (tree: Indexed) =>
  eventually(async () => expect((await tree.app.indexer.status()).following).toBe(true));

forEachBackend((backend) => {
  it('takes over from a killed indexer', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    const worker = startCli(tree.installation, ['worker']);
    await leading(tree);
    await tree.add('/c');
    await eventually(() => tree.expectIndexEqualsTree());
    await worker.kill();
    tree.app.indexer.start();
    await tree.move('/a', { parent: '/c' });
    await eventually(() => tree.expectIndexEqualsTree());
  });
});

onBackend('servers', (backend) => {
  it('takes over from a frozen indexer, which does no harm when it wakes', async () => {
    const tree = await givenIndex(backend, {}, '/a/b', '/c');
    const proxy = await proxied(tree.installation);
    const worker = startCli(tree.installation, ['worker'], { env: { ELASTICSEARCH_URL: proxy.url } });
    await leading(tree);
    const [frozen, woken, repeated] = [gate(), gate(), gate()];
    proxy.onBulk(async () => {
      worker.child.kill('SIGSTOP');
      proxy.onBulk((_, forward) => forward().finally(repeated.open));
      frozen.open();
      await woken.opened;
      return { status: 503, body: '{}' };
    });
    await tree.update('/a', { title: 'Old' });
    await frozen.opened;

    tree.app.indexer.start();
    await tree.update('/a', { title: 'New' });
    await tree.delete('/a/b');
    const { position } = await (await tree.caughtUp()).live();
    worker.child.kill('SIGCONT');
    woken.open();
    // It either repeats its old request, or learns first that the lease is gone; stopping it waits for both.
    await Promise.race([repeated.opened, eventually(() => expect(worker.output.stderr).toMatch(/lease/))]);
    await worker.kill('SIGTERM');
    await tree.app.engine.indices.refresh(await tree.live());
    await tree.expectIndexEqualsTree();
    expect((await tree.live()).position).toBe(position);
  });

  it("spreads a rebuild over workers, and takes over a killed worker's parts and the rebuild itself", async () => {
    const tree = await givenIndex(backend);
    await tree.wide('/big', 16, 1000);
    await tree.caughtUp();
    const [doomed, survivor] = [await proxied(tree.installation), await proxied(tree.installation)];

    const written: string[] = [];
    const stuck = gate();
    doomed.onBulk(async ({ body }, forward) => {
      if (bulkItems(body).length < 100) return forward();
      stuck.open();
      return new Promise(() => {});
    });
    survivor.onBulk(({ body }, forward) => {
      written.push(...bulkItems(body).flatMap(({ id, title }) => (title ? [id] : [])));
      return forward();
    });
    const reindex = startCli(tree.installation, ['reindex'], { env: { ELASTICSEARCH_URL: doomed.url } });
    await stuck.opened;
    const { jobId = '', generation } = (await tree.state()).next ?? {};
    startCli(tree.installation, ['worker'], { env: { ELASTICSEARCH_URL: survivor.url } });
    await eventually(() => expect(written).toHaveLength(6017));
    expect(await runCli(tree.installation, ['reindex'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/rebuild is running/),
    });

    await reindex.kill();
    await eventually(async () => expect((await tree.app.jobs.get(jobId)).state).toBe('done'));
    expect((await tree.live()).id).toBe(generation?.id);
    expect(written).toHaveLength(16_017);
    expect(await tree.verify()).toMatchObject({ checked: 16_017, ok: true });
  });
});
