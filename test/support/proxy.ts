import { once } from 'node:events';
import { createServer as createHttpServer, request as httpRequest } from 'node:http';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';

/** A loopback stand-between for one server, which a test can break. */
class Link {
  protected readonly sockets = new Set<Socket>();
  protected mode: 'open' | 'cut' | 'frozen' = 'open';
  protected server!: Server;
  port = 0;

  constructor(protected readonly target: URL) {}

  /** The target's URL, leading through the proxy. */
  get url() {
    return this.target.href.replace(this.target.host, `127.0.0.1:${this.port}`);
  }

  /** Resets every connection, and each new one, as a server that has crashed does. */
  cut() {
    this.mode = 'cut';
    for (const socket of this.sockets) socket.destroy();
  }

  /** Takes connections and passes nothing on, as a broken network does. */
  freeze() {
    this.mode = 'frozen';
  }

  restore() {
    if (this.mode === 'frozen') this.cut();
    this.mode = 'open';
  }

  async close() {
    this.cut();
    await new Promise((resolve) => this.server.close(resolve));
  }

  protected async listen(server: Server) {
    this.server = server.on('connection', (socket) => this.track(socket));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.port = (server.address() as AddressInfo).port;
    return this;
  }

  protected track(socket: Socket) {
    this.sockets.add(socket.setNoDelay());
    socket.on('error', () => {}).on('close', () => this.sockets.delete(socket));
    if (this.mode === 'cut') socket.destroy();
    return socket;
  }
}

/** For MongoDB and Redis. */
export class TcpProxy extends Link {
  /** Sees what clients send. When it returns true, the server gets that, but its answer never arrives. */
  loseAnswerTo: ((data: Buffer) => boolean) | undefined;

  static start(url: string) {
    const proxy = new TcpProxy(new URL(url));
    return proxy.listen(createServer((client) => proxy.#relay(client)));
  }

  #relay(client: Socket) {
    const upstream = this.track(connect(Number(this.target.port), this.target.hostname));
    let isDoomed = false;
    client.on('close', () => upstream.destroy());
    upstream.on('close', () => client.destroy());
    client.on('data', (data) => {
      if (this.mode !== 'open') return;
      isDoomed ||= this.loseAnswerTo?.(data) ?? false;
      upstream.write(data);
    });
    upstream.on('data', (data) => {
      if (isDoomed) client.destroy();
      else if (this.mode === 'open') client.write(data);
    });
  }
}

export interface Message {
  method: string;
  path: string;
  authorization?: string;
  body: string;
}

export interface Answer {
  status: number;
  body: string;
}

/** Passes the request on, optionally with another body. */
export type Forward = (body?: string) => Promise<Answer>;

/** For Elasticsearch. */
export class HttpProxy extends Link {
  intercept: ((request: Message, forward: Forward) => Promise<Answer>) | undefined;

  static start(url: string) {
    const proxy = new HttpProxy(new URL(url));
    const server = createHttpServer(async (incoming, response) => {
      try {
        const { method = '', url: path = '', headers } = incoming;
        const request = {
          method,
          path,
          authorization: headers.authorization,
          body: (await buffer(incoming)).toString(),
        };
        if (proxy.mode !== 'open') return;
        const forward: Forward = async (body = request.body) => {
          const { 'transfer-encoding': _, ...rest } = { ...headers, 'content-length': Buffer.byteLength(body) };
          const { hostname, port } = proxy.target;
          const [answer] = await once(
            httpRequest({ hostname, port, method, path, headers: rest }).end(body),
            'response',
          );
          return { status: answer.statusCode, body: (await buffer(answer)).toString() };
        };
        const { status, body } = await (proxy.intercept ? proxy.intercept(request, forward) : forward());
        response.writeHead(status, { 'content-type': 'application/json', 'x-elastic-product': 'Elasticsearch' });
        response.end(body);
      } catch {
        response.destroy();
      }
    });
    return proxy.listen(server);
  }

  /** Intercepts bulk requests alone. */
  onBulk(handle: (request: Message, forward: Forward) => Promise<Answer>) {
    this.intercept = (request, forward) => (request.path.startsWith('/_bulk') ? handle(request, forward) : forward());
  }

  /** Keeps the items for which `answer` has one from the server, and puts that into an HTTP 200. */
  answerItems(answer: (item: BulkItem) => { status: number; error?: object } | undefined) {
    this.onBulk(async ({ body }, forward) => {
      const items = bulkItems(body);
      const own = items.map(answer);
      const passed = items.filter((_, at) => !own[at]).map(({ lines }) => lines);
      const real = passed.length > 0 ? JSON.parse((await forward(passed.join(''))).body).items : [];
      const merged = own.map((index) => (index ? { index } : real.shift()));
      return { status: 200, body: JSON.stringify({ errors: merged.some(({ index }) => index.error), items: merged }) };
    });
  }
}

export interface BulkItem {
  index: string;
  id: string;
  title?: string;
  lines: string;
}

export function bulkItems(body: string): BulkItem[] {
  return (body.match(/.*\n.*\n/g) ?? []).map((lines) => {
    const [{ index }, source] = lines.split('\n', 2).map((line) => JSON.parse(line));
    return { index: index._index, id: index._id, title: source.title, lines };
  });
}
