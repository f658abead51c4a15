import { beforeAll, expect, it } from 'vitest';
import { Access } from '../../src/access/access.ts';
import { ApiError, type Client, createClient, type Job, type Problem } from '../../src/client/index.ts';
import { STATUS_OF } from '../../src/http/router/problem.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { serve } from '../../src/http/serve.ts';
import { JobView } from '../../src/jobs/job-view.ts';
import { Roles } from '../../src/schema/roles.ts';
import { Api, finished, startApi } from '../http/api.ts';
import { describedFetch } from '../http/description.ts';
import { forEachBackend } from '../support/backends.ts';
import { startReceiver } from '../support/receiver.ts';
import { GERMAN, GUARDED, nowhere, type Place, plant, plantTop, SECRET } from './guarded-tree.ts';
import { CASES, type Need, type Target } from './route-cases.ts';

const READS: Need[] = ['nothing', 'credentials', 'read'];
const WRITES: Need[] = [...READS, 'translate', 'write'];

/** What each kind of caller may do in `/shop/fruit`, and the statuses with which all else is refused. */
const CALLERS: Record<string, { may: Need[]; refusal: number[] }> = {
  'no token': { may: ['nothing'], refusal: [401] },
  'a revoked token': { may: [], refusal: [401] },
  'anonymous, with grants': { may: READS, refusal: [401] },
  guest: { may: ['nothing', 'credentials'], refusal: [403, 404] },
  english: { may: READS, refusal: [403, 404] },
  reader: { may: READS, refusal: [403] },
  browser: { may: READS, refusal: [403] },
  translator: { may: [...READS, 'translate'], refusal: [403] },
  editor: { may: WRITES, refusal: [403] },
  'an editor in a session': { may: [...WRITES, 'session'], refusal: [403] },
  admin: { may: [...WRITES, 'admin'], refusal: [] },
};

/** These read no credentials, or act on whatever the caller may know of, which may be nothing. */
const ALSO_ALLOWED = ['a revoked token: checkHealth', 'a revoked token: checkReadiness', 'guest: dissociateEverywhere'];

const NOT_FOR_BROWSERS = [
  'listTrash',
  'listChanges',
  'exportTree',
  'listRevisions',
  'listRenditions',
  'getFileText',
  'getFileUsage',
  'getArchive',
];

/** The outcome of a request that starts a job is that job's. */
async function outcomeOf(client: Client, call: Promise<unknown>) {
  try {
    const answer = await call;
    if (JobView.safeParse(answer).success) {
      const job = await finished(client, answer as Job);
      return { status: job.error ? STATUS_OF[job.error.code as Problem['code']] : 'ok', text: JSON.stringify(job) };
    }
    return { status: 'ok', text: answer instanceof Response ? await answer.text() : JSON.stringify(answer ?? null) };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return { status: error.status, text: JSON.stringify({ ...error.problem, requestId: undefined }) };
  }
}

/** What an answer tells beyond the names that the request itself gave. */
function told(text: string, { id, fileId, trashId, titlePath, url, path, externalId, ref }: Place) {
  return [id, fileId, trashId, titlePath, url, path, externalId, ref].reduce(
    (rest, name) => rest.replaceAll(name, '…'),
    text,
  );
}

it('has a case for every route', () => {
  expect(Object.keys(CASES).sort()).toEqual(ROUTES.map(({ id }) => id).sort());
  for (const [id, [, ...tries]] of Object.entries(CASES)) expect(tries.length, id).toBeGreaterThan(0);
});

forEachBackend((backend) => {
  let api: Api;
  let admin: Client;
  let secret: Place;
  let open: Place;
  let extras: Pick<Target, 'jobId' | 'tokenId' | 'spareToken' | 'own' | 'webhookId' | 'receiver'>;
  const clients: Record<string, Client> = {};

  async function signedIn(token: string) {
    const cookie = (await api.send('POST /v1/session', { body: { token } })).headers.get('set-cookie')?.split(';')[0];
    const withCookie: typeof fetch = (url, init) =>
      describedFetch(url, { ...init, headers: [...new Headers(init?.headers), ['cookie', `${cookie}`]] });
    const client = createClient({ baseUrl: api.url, fetch: withCookie });
    await client.getSession();
    return client;
  }

  beforeAll(async () => {
    const installation = backend.install({ ...GUARDED, webhooks: { allowPrivate: true } });
    const { url: receiver } = await startReceiver(installation);
    api = await startApi(installation);
    // A store has one set of roles, so the service with public reads gets its roles past the store.
    const roles = Roles.parse({ ...GUARDED.roles, anonymous: { inherits: ['reader'] } });
    const { tree, config, log } = api.app;
    const access = new Access({
      records: tree.store.records,
      recordedRoles: async () => roles,
      settings: config.settings.access,
      log,
    });
    const publicReads = await serve({ ...api.app, access }, { worker: false });
    installation.beforeDrop(() => publicReads.close());
    clients['anonymous, with grants'] = new Api(api.app, publicReads).client;
    clients['no token'] = api.client;
    for (const role of ['admin', ...Object.keys(GUARDED.roles)]) clients[role] = api.clientOf(await api.token(role));
    const revoked = await api.token('admin');
    await api.app.access.tokens.revoke(revoked);
    clients['a revoked token'] = api.clientOf(revoked);
    admin = clients.admin as Client;
    await plantTop(admin);
    secret = await plant(admin, '/shop', 'zz');
    open = await plant(admin, '/shop/fruit', '');
    extras = {
      receiver,
      webhookId: (await admin.createWebhook({ url: receiver, kinds: ['settings'] })).id,
      own: (await plant(admin, '/shop/fruit', '')).id,
      jobId: (await finished(admin, await admin.startImport({ file: 'zzfolder imported\n' }))).id,
      tokenId: (await admin.createToken({ roles: ['guest'] })).id,
      spareToken: await api.token('guest'),
    };
  });

  it.for(Object.entries(CASES))('%s', async ([id, [need, ...tries]]) => {
    const isSessionRoute = ROUTES.some((route) => route.id === id && route.path === '/v1/session');
    for (const [name, { may, refusal }] of Object.entries(CALLERS)) {
      const client = clients[name] ?? (await signedIn(await api.token('editor')));
      const isClosed = name === 'browser' && NOT_FOR_BROWSERS.includes(id);
      const isAllowed = (may.includes(need) && !isClosed) || ALSO_ALLOWED.includes(`${name}: ${id}`);
      for (const [index, attempt] of tries.entries()) {
        const label = `${name}, try ${index}`;
        const changes = isAllowed && ['translate', 'write', 'admin'].includes(need);
        const place = changes ? await plant(admin, '/shop/fruit', '') : open;
        const own = changes ? (await plant(admin, '/shop/fruit', '')).id : extras.own;
        const aim = (at: Place) => outcomeOf(client, attempt(client, { ...extras, ...at, own }));

        const outcomes = [];
        if (name !== 'admin' && !isSessionRoute) {
          const unknown = nowhere();
          const [hidden, missing] = [await aim(secret), await aim(unknown)];
          outcomes.push(told(hidden.text, secret));
          expect.soft(hidden.status, label).toBe(missing.status);
          if (hidden.status !== 'ok') expect.soft(told(hidden.text, secret), label).toBe(told(missing.text, unknown));
        }
        const { status, text } = await aim(place);
        const expected = isAllowed ? ['ok'] : need === 'session' ? [401] : refusal;
        expect.soft(expected, `${label}: ${text.slice(0, 300)}`).toContain(status);
        for (const said of name === 'admin' ? [] : [...outcomes, text]) {
          expect.soft(said, label).not.toMatch(SECRET);
          expect
            .soft(said, label)
            .not.toMatch(new RegExp(`${secret.id}|${secret.childId}|${secret.fileId}|${secret.trashId}`));
          if (name === 'english') expect.soft(said, label).not.toMatch(GERMAN);
        }
      }
    }
  });

  it('has left the secret folder as it was', async () => {
    expect(await admin.getTree({ folder: secret.id })).toMatchObject({
      path: secret.path,
      children: [{ id: secret.childId }],
    });
    expect((await admin.listAssociations({ folder: secret.id })).items).toHaveLength(2);
  });
});
