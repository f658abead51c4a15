import { once, setMaxListeners } from 'node:events';
import { createServer, IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type Express } from 'express';
import { ineffectiveGrants, requireGrantedPoints } from '../access/roles.ts';
import type { App } from '../app.ts';
import { FoldexError } from '../common/errors.ts';
import { pause } from '../common/retry.ts';
import type { Config } from '../config/config.ts';
import { createApi, trustProxies } from './api.ts';
import { isLoopback } from './middleware/origins.ts';

/** The time that requests get to finish at a stop. Kubernetes and the compose file kill a process after 30 s. */
const DRAIN_MS = 20_000;
const SWEEP_MS = 15 * 60_000;

const SERVER_OPTIONS = {
  /** The path of a folder at the depth limit can fill 17 KB. */
  maxHeaderSize: 64 * 1024,
  /** Long enough for an upload at the import limit. An idle connection ends far sooner. */
  requestTimeout: 3_600_000,
  /** Longer than the 60 s for which load balancers commonly keep an idle connection. */
  keepAliveTimeout: 65_000,
};
const IDLE_TIMEOUT_MS = 120_000;

export interface Serving {
  readonly url: string;
  /** Takes no further request, and resolves once those under way have ended. The app stays open. */
  close(): Promise<void>;
}

/** Refuses a configuration under which the service must not listen. */
export function requireServable({ host, settings }: Config, isOpen: boolean): void {
  trustProxies(express(), settings.http.trustedProxies);
  if (isLoopback(host) || !isOpen) return;
  const cure = 'Run "foldex token create --role admin" first, or set an OpenID provider under access.oidc.';
  throw new FoldexError('invalid_settings', `The service is open to all, so it will not listen on ${host}. ${cure}`);
}

/** Listens where the app's config says. With `worker`, this process also indexes and runs jobs. */
export async function serve(app: App, { worker = true }: { worker?: boolean } = {}): Promise<Serving> {
  const { host, port, settings } = app.config;
  requireServable(app.config, await app.access.isOpen());
  requireGrantedPoints(settings.roles ?? {}, await app.tree.read(({ schema }) => schema.space));
  for (const fault of await app.tree.read(ineffectiveGrants)) app.log.warn({}, fault);

  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const server = serverOf(createApi(app, stopping.signal));
  await once(server.listen({ host, port, backlog: 2048 }), 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program listens there' : error.message;
    throw new FoldexError(
      'invalid_settings',
      `Cannot listen on ${host}:${port}: ${cause}. Set another PORT or HOST, or pass --port or --host.`,
    );
  });
  if (worker) app.work();
  const sweeping = sweepUntil(app, stopping.signal);
  let closed: Promise<unknown> | undefined;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close(): Promise<void> {
      stopping.abort();
      closed ??= Promise.all([drain(server), sweeping]);
      await closed;
    },
  };
}

/**
 * Express gives each request and response its own prototype, and V8 handles an object slowly once its prototype has
 * changed. So the server makes them with that prototype from the start.
 */
function serverOf(api: Express): Server {
  class ApiRequest extends IncomingMessage {}
  class ApiResponse<Request extends IncomingMessage> extends ServerResponse<Request> {}
  api.request = Object.setPrototypeOf(ApiRequest.prototype, api.request);
  api.response = Object.setPrototypeOf(ApiResponse.prototype, api.response);
  const options = { ...SERVER_OPTIONS, IncomingMessage: ApiRequest, ServerResponse: ApiResponse };
  return createServer(options, api).setTimeout(IDLE_TIMEOUT_MS);
}

async function drain(server: Server): Promise<void> {
  // From now on each answer says "Connection: close". Connections of earlier requests are closed as they fall idle.
  server.prependListener('request', (_req, res) => res.setHeader('Connection', 'close'));
  const idle = setInterval(() => server.closeIdleConnections(), 50);
  const late = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(idle);
  clearTimeout(late);
}

async function sweepUntil(app: App, stopping: AbortSignal): Promise<void> {
  for (await pause(60_000, stopping); !stopping.aborted; await pause(SWEEP_MS, stopping)) {
    await app.access.sessions.sweep(stopping).catch((err) => app.log.warn({ err }, 'Deleting ended sessions failed'));
  }
}
