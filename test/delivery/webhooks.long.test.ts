import { Webhook } from 'standardwebhooks';
import { expect, it, vi } from 'vitest';
import { isPrivateHost, isPublicAddress } from '../../src/webhooks/addresses.ts';
import type { DeliveredChange } from '../../src/webhooks/payload.ts';
import { send } from '../../src/webhooks/send.ts';
import { forEachBackend, LANGUAGES, onBackend } from '../support/backends.ts';
import { startServer } from '../support/processes.ts';
import { type Received, startReceiver } from '../support/receiver.ts';
import { numbers, TestTree } from '../support/tree.ts';

const SETTINGS = { ...LANGUAGES, webhooks: { allowPrivate: true } };
const PATIENTLY = { timeout: 60_000 };

function changesIn(received: Received[], secret: string) {
  return received.flatMap(
    ({ body, headers }) => (new Webhook(secret).verify(body, headers) as { changes: DeliveredChange[] }).changes,
  );
}

it('takes only addresses on the internet for public', () => {
  const notPublic = `127.0.0.1 127.9.9.9 0.0.0.0 10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1
    255.255.255.255 :: ::1 fe80::1 fd00::1 ff02::1 ::ffff:10.0.0.1 ::ffff:7f00:1 64:ff9b::a00:1 2002:a00:1:: 2001::1 example.org`;
  expect(notPublic.split(/\s+/).filter(isPublicAddress)).toEqual([]);
  expect(['8.8.8.8', '172.32.0.1', '100.128.0.1', '2606:4700::1111'].filter((one) => !isPublicAddress(one))).toEqual(
    [],
  );
  const hosts = [
    'localhost',
    'a.localhost.',
    '[::1]',
    '2130706433',
    '0x7f.1',
    '[::ffff:127.0.0.1]',
    'example.org',
    '8.8.8.8',
  ];
  expect(hosts.filter((host) => !isPrivateHost(new URL(`http://${host}/`)))).toEqual(['example.org', '8.8.8.8']);
});

onBackend('embedded', (backend) => {
  it('refuses a loopback receiver without the setting, when it is added and when it is sent to', async () => {
    const installation = backend.install();
    const { url, received } = await startReceiver(installation);
    await expect((await installation.open()).webhooks.create({ url })).rejects.toThrow(/webhooks.allowPrivate/);
    const sent = send(
      { url, secret: 'whsec_AAAA', id: '1', body: '{}' },
      { allowPrivate: false },
      new AbortController().signal,
    );
    await expect(sent).rejects.toThrow(/webhooks.allowPrivate/);
    expect(received).toEqual([]);
  });
});

forEachBackend((backend) => {
  it('delivers the addresses of then, filters, and is held up by no other receiver', async () => {
    const installation = backend.install(SETTINGS);
    const [all, some, moved] = [
      await startReceiver(installation),
      await startReceiver(installation),
      await startReceiver(installation),
    ];
    const app = await installation.open();
    const tree = await new TestTree(app).add('/Shop/Fruit/Apples', '/Other');
    moved.answer = (res) => res.writeHead(307, { location: all.url }).end();
    const stuck = await app.webhooks.create({ url: moved.url });
    const first = await app.webhooks.create({ url: all.url });
    const second = await app.webhooks.create({ url: some.url, under: '/shop/fruit', kinds: ['moved', 'updated'] });

    await tree.update('/shop/fruit/apples', { title: 'Pears' });
    await tree.move('/shop/fruit/apples', { parent: '/other' });
    await tree.update('/shop', { title: 'Store' });
    await tree.update('/other', { title: 'Rest' });
    await tree.delete('/other', { recursive: true });
    app.work();
    const isDone = async ({ id }: { id: string }) => (await app.webhooks.get(id)).behind === 0;
    await vi.waitUntil(
      async () => (await isDone(first)) && (await isDone(second)) && (await app.webhooks.get(stuck.id)).lastError,
      PATIENTLY,
    );

    const urls = [
      ['/en/shop/fruit/apples', '/en/shop/fruit/pears'],
      ['/en/shop/fruit/pears', '/en/other/pears'],
      ['/en/shop', '/en/store'],
      ['/en/other', '/en/rest'],
      ['/en/rest'],
    ];
    expect(changesIn(all.received, first.secret).map(({ urls }) => urls)).toEqual(urls);
    expect(changesIn(some.received, second.secret).map(({ urls }) => urls)).toEqual(urls.slice(0, 3));
    expect(() => changesIn(all.received, second.secret)).toThrow();
    expect(await app.webhooks.get(stuck.id)).toMatchObject({
      behind: 5,
      lastError: { message: expect.stringMatching(/307.*not followed/) },
    });
    expect(JSON.stringify(await app.webhooks.list())).not.toContain('whsec_');
  });

  it('loses no change and keeps their order when the server is killed and the receiver is away', async () => {
    const installation = backend.install(SETTINGS);
    const receiver = await startReceiver(installation);
    const app = await installation.open();
    const tree = new TestTree(app);
    const { id, secret, position } = await app.webhooks.create({ url: receiver.url });
    await tree.fill(null, numbers(250));

    // The second delivery is never answered, and its sender dies waiting.
    receiver.answer = (res) => receiver.received.length < 2 && res.end();
    const server = await startServer(installation);
    await vi.waitUntil(() => receiver.received.length === 2, PATIENTLY);
    await server.kill();
    await receiver.stop();
    await tree.fill(null, numbers(50, 'later'));
    app.work();
    (await installation.open()).work();
    await vi.waitUntil(async () => (await app.webhooks.get(id)).lastError, PATIENTLY);
    receiver.answer = (res) => res.end();
    await receiver.start();
    await vi.waitUntil(async () => (await app.webhooks.get(id)).behind === 0, PATIENTLY);

    const [unanswered] = receiver.received.splice(1, 1);
    expect(changesIn(receiver.received, secret).map(({ seq }) => seq - position)).toEqual(
      numbers(300).map((_, index) => index + 1),
    );
    expect(receiver.received[1]?.headers['webhook-id']).toBe(unanswered?.headers['webhook-id']);
    expect((await app.webhooks.get(id)).lastError).toBeNull();
  });
});
