import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, type JWTPayload, SignJWT, UnsecuredJWT } from 'jose';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startApi } from '../http/api.ts';
import { onBackend } from '../support/backends.ts';

const roles = { reader: { grants: [{ actions: ['read' as const] }] } };

/** An OpenID provider on loopback: its discovery document and its keys. */
async function startProvider() {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const keys = [{ ...(await exportJWK(publicKey)), kid: 'one' }];
  const state = { isUp: true };
  const server = createServer((req, res) => {
    res.statusCode = state.isUp ? 200 : 502;
    res.end(JSON.stringify(req.url === '/keys' ? { keys } : { issuer, jwks_uri: `${issuer}/keys` }));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const issuer: string = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const claims = {
    iss: issuer,
    aud: 'foldex',
    sub: 'u1',
    exp: Date.now() / 1000 + 3600,
    realm: { roles: ['reader', 'x'] },
  };
  const sign = (changes: JWTPayload = {}, key: CryptoKey | Uint8Array = privateKey, alg = 'ES256') =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg, kid: 'one' }).sign(key);
  return { oidc: { issuer, audience: 'foldex', rolesClaim: 'realm.roles' }, state, claims, sign };
}

onBackend('embedded', (backend) => {
  it('takes roles from a claim, closes the service, and starts sessions', async () => {
    const { oidc, sign } = await startProvider();
    const api = await startApi(backend.install({ roles, access: { oidc } }), { worker: false });
    expect((await api.send('GET /v1/folders')).status).toBe(401);
    const client = api.clientOf(await sign());
    expect(await client.getSession()).toMatchObject({
      name: 'oidc:u1',
      admin: false,
      grants: [{ actions: ['read'], under: '/' }],
    });
    await expect(client.createFolder({ title: 'A' })).rejects.toMatchObject({ code: 'forbidden' });
    expect(await client.signIn()).toMatchObject({ via: 'session', name: 'oidc:u1' });
    const admin = api.clientOf(await sign({ realm: { roles: 'x admin' } }));
    expect(await admin.createFolder({ title: 'A' })).toMatchObject({ path: '/a' });
    expect(await api.clientOf(await sign({ realm: { roles: ['constructor', 7] } })).getSession()).toMatchObject({
      grants: [],
    });
  });

  it('refuses a JWT that is expired, for another service or not signed by the provider', async () => {
    const { oidc, sign, claims } = await startProvider();
    const api = await startApi(backend.install({ roles, access: { oidc } }), { worker: false });
    const tokens = {
      expired: await sign({ exp: Date.now() / 1000 - 60 }),
      endless: await sign({ exp: undefined }),
      nameless: await sign({ sub: undefined }),
      audience: await sign({ aud: 'other' }),
      issuer: await sign({ iss: 'https://other.example' }),
      key: await sign({}, (await generateKeyPair('ES256')).privateKey),
      secret: await sign({}, new Uint8Array(32), 'HS256'),
      unsigned: new UnsecuredJWT(claims).encode(),
    };
    for (const [fault, token] of Object.entries(tokens)) {
      expect((await api.send('GET /v1/folders', { token })).code, fault).toBe('unauthenticated');
    }
  });

  it('answers 503 while the provider is down, and recovers', async () => {
    const { oidc, sign, state } = await startProvider();
    const api = await startApi(backend.install({ roles, access: { oidc } }), { worker: false });
    const token = await sign();
    state.isUp = false;
    expect((await api.send('GET /v1/folders', { token })).code).toBe('provider_unavailable');
    state.isUp = true;
    expect((await api.send('GET /v1/folders', { token })).status).toBe(200);
  });

  it('serves on with the last keys while the provider is down, for a bounded time', async () => {
    const { oidc, sign, state } = await startProvider();
    const { access } = await backend.open({ access: { oidc } });
    const token = await sign({ exp: Date.now() / 1000 + 100 * 3600 });
    await access.verify(token);
    state.isUp = false;
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    vi.setSystemTime(Date.now() + 23 * 3_600_000);
    expect((await access.verify(token)).name).toBe('oidc:u1');
    vi.setSystemTime(Date.now() + 2 * 3_600_000);
    await expect(access.verify(token)).rejects.toMatchObject({ code: 'provider_unavailable' });
  });

  it.for([
    [
      { audienceClaim: 'client_id', rolesClaim: 'cognito:groups' },
      { aud: undefined, client_id: 'foldex', 'cognito:groups': ['reader'] },
    ],
    [{ rolesClaim: 'urn:roles', rolesAsKeys: true }, { 'urn:roles': { reader: { 1: 'shop' }, admin: false } }],
    [{ rolesClaim: 'clients.shop.example.roles' }, { clients: { 'shop.example': { roles: ['reader'] } } }],
    [{ rolesClaim: ['clients', 'shop.example', 'roles'] }, { clients: { 'shop.example': { roles: ['reader'] } } }],
  ])('finds the audience and the roles under %j', async ([settings, claims]) => {
    const { oidc, sign } = await startProvider();
    const { access } = await backend.open({ access: { oidc: { ...oidc, ...settings } } });
    expect((await access.verify(await sign(claims))).roles).toEqual(['reader']);
  });

  it('names the setting that does not fit the provider', async () => {
    const { oidc, sign } = await startProvider();
    const verify = async (changes: object, claims = {}) =>
      (await backend.open({ access: { oidc: { ...oidc, ...changes } } })).access.verify(await sign(claims));
    await expect(verify({ issuer: `${oidc.issuer}/` })).rejects.toThrow(`the provider calls itself "${oidc.issuer}"`);
    await expect(verify({}, { iss: `${oidc.issuer}/` })).rejects.toThrow('but access.oidc.issuer is');
    await expect(verify({}, { aud: undefined, client_id: 'foldex' })).rejects.toThrow('access.oidc.audienceClaim');
  });
});
