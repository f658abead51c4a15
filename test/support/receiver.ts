import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Installation } from './installation.ts';

export interface Received {
  path: string;
  headers: Record<string, string>;
  body: string;
}

/** A receiver for webhooks on loopback. It takes every delivery, unless a test replaces `answer`. */
export async function startReceiver(installation: Installation) {
  const receiver = {
    url: '',
    received: [] as Received[],
    answer: (res: ServerResponse): unknown => res.end(),
    async start(port = Number(new URL(receiver.url).port)) {
      await once(server.listen(port, '127.0.0.1'), 'listening');
      receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`;
    },
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  const server = createServer(async (req, res) => {
    const body = await text(req).catch(() => undefined);
    if (body === undefined) return;
    receiver.received.push({ path: `${req.url}`, headers: req.headers as Received['headers'], body });
    receiver.answer(res);
  });
  await receiver.start(0);
  installation.beforeDrop(receiver.stop);
  return receiver;
}
