import { expect, it } from 'vitest';
import { startApi } from '../http/api.ts';
import { forEachBackend } from '../support/backends.ts';
import { runCli } from '../support/processes.ts';

forEachBackend((backend) => {
  it('closes every process with the first token, and stays closed when it is revoked', async () => {
    const installation = backend.install();
    const [api, other] = [await startApi(installation, { worker: false }), await installation.open()];
    expect(await api.client.getSession()).toMatchObject({ open: true, admin: true });
    const { token, id } = await other.access.tokens.create({ roles: ['admin'], name: 'ci' });
    const refused = await api.send('GET /v1/folders');
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="Foldex"']);
    expect(await api.clientOf(token).getSession()).toMatchObject({ open: false, via: 'bearer', name: 'token:ci' });

    // Requests keep the look-up fresh all through the revocation.
    let isRevoked = false;
    const revoking = other.access.tokens.revoke(id).then(() => (isRevoked = true));
    while (!isRevoked) await api.send('GET /v1/schema', { token });
    await revoking;
    expect((await api.send('GET /v1/schema', { token })).body.detail).toContain('revoked');
    expect((await api.send('GET /v1/schema')).status).toBe(401);
  });

  it('refuses a token that is altered, expired or malformed, and stores no secret', async () => {
    const api = await startApi(backend.install({ roles: { anonymous: { grants: [{ actions: ['read'] }] } } }), {
      worker: false,
    });
    const token = await api.token('admin');
    const expired = await api.app.access.tokens.create({ roles: ['admin'], expiresInDays: 1e-9 });
    const altered = token.slice(0, -1) + (token.endsWith('A') ? 'B' : 'A');
    for (const authorization of [
      `Bearer ${altered}`,
      `Bearer ${expired.token}`,
      'Bearer a.b.c',
      'Bearer',
      token,
      'Basic YTpi',
    ]) {
      expect((await api.send('GET /v1/folders', { headers: { authorization } })).code, authorization).toBe(
        'unauthenticated',
      );
    }
    expect((await api.send('GET /v1/folders')).status).toBe(200);
    expect(JSON.stringify(await api.app.tree.store.records.list('token'))).not.toContain(token.slice(-43));
    const admin = api.clientOf(token);
    const first = await admin.listTokens({ limit: 1 });
    expect(await admin.listTokens({ cursor: `${first.nextCursor}` })).toMatchObject({ items: [{}], nextCursor: null });
    await expect(admin.createToken({ roles: ['edtior'] })).rejects.toThrow('There is no role "edtior"');
  });

  it('makes, lists and revokes tokens on the command line', async () => {
    const installation = backend.install();
    const { stdout } = await runCli(installation, ['token', 'create', '--role', 'admin', '--name', 'ops', '--first']);
    expect(stdout).toMatch(/^fdx_\S+\n$/);
    expect(await runCli(installation, ['token', 'create', '--role', 'admin', '--first'])).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect((await runCli(installation, ['token', 'revoke', stdout.trim()])).status).toBe(0);
    expect((await runCli(installation, ['token', 'list'])).stdout).toMatch(/^\w{12} +ops +admin +revoked \S+\n$/);
  });
});
