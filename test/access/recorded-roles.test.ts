import { expect, it } from 'vitest';
import { applyFile } from '../../src/config/apply-file.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { ensureAll, eventsOf, finished, startApi } from '../http/api.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { recordingLog } from '../support/log.ts';
import { runCli } from '../support/processes.ts';
import { tester } from '../support/tree.ts';

const editorWith = (actions: ('read' | 'write')[], under = '/') => ({
  roles: { editor: { grants: [{ actions, under }] } },
});

async function apply(installation: Installation, settings: SettingsInput) {
  installation.writeSettings(settings);
  const { tree, config } = await installation.open({}, { settings: 'ignore' });
  return applyFile(tree, config, tester);
}

forEachBackend((backend) => {
  it('takes a right from a running service once "settings apply" has ended', async () => {
    const installation = backend.install(editorWith(['read', 'write']));
    const api = await startApi(installation);
    const editor = api.clientOf(await api.token('editor'));
    await editor.createFolder({ title: 'A' });
    installation.writeSettings(editorWith(['read']));
    const { stdout, stderr } = await runCli(installation, ['settings', 'apply']);
    expect(stdout).toContain('The settings are applied.');
    expect(stderr).toContain('removed roles.editor.grants');
    await expect(editor.createFolder({ title: 'B' })).rejects.toMatchObject({ code: 'forbidden' });
  });
});

onBackend('embedded', (backend) => {
  it('keeps the recorded roles without a file, and under a file without roles', async () => {
    const installation = backend.install(editorWith(['read']));
    await installation.open();
    await apply(installation, { uniqueTitles: false });
    delete installation.env.FOLDEX_CONFIG;
    const api = await startApi(installation, { worker: false });
    await ensureAll(api.client, '/A');
    const editor = api.clientOf(await api.token('editor'));
    expect((await editor.listRoots()).items).toHaveLength(1);
    await apply(installation, { roles: {} });
    expect((await editor.listRoots()).items).toEqual([]);
  });

  it("records the file's roles, and nothing else of it, in a store that has none", async () => {
    const installation = backend.install({});
    await installation.open();
    installation.writeSettings({ ...editorWith(['read']), uniqueTitles: false });
    const recorded = await (await installation.open()).tree.read(({ schema }) => schema.recorded);
    expect(recorded).toMatchObject({ ...editorWith(['read']), uniqueTitles: true });
  });

  it('logs a grant on a missing path and, once, a token with an unknown role', async () => {
    const installation = backend.install(editorWith(['read'], '/frut'));
    const log = recordingLog();
    const api = await startApi(installation, { worker: false, log });
    const editor = api.clientOf(await api.token('editor'));
    await apply(installation, { roles: {} });
    await Promise.all([editor.listRoots(), editor.listTrash()]);
    expect(log.lines.filter((line) => line.startsWith('warn'))).toEqual([
      expect.stringContaining('roles.editor: there is no folder "/frut"'),
      expect.stringContaining('has the unknown role "editor"'),
    ]);
  });

  it('narrows an event stream that is already open', async () => {
    const installation = backend.install(editorWith(['read']));
    const api = await startApi(installation, { worker: false });
    await ensureAll(api.client, '/Open', '/Closed');
    const [admin, token] = [api.clientOf(await api.token('admin')), await api.token('editor')];
    const headers = { authorization: `Bearer ${token}`, accept: 'text/event-stream' };
    const stream = await fetch(`${api.url}/v1/changes?after=latest`, { headers });
    await apply(installation, editorWith(['read'], '/open'));
    await ensureAll(admin, '/Closed/Hidden');
    const { id } = await admin.createFolder({ parent: '/open', title: 'Shown' });
    let first: string | undefined;
    for await (const { data } of eventsOf(stream)) {
      first = data;
      if (data) break;
    }
    expect(JSON.parse(`${first}`).folderId).toBe(id);
  });

  it('shows roles to admins alone, and restores them into an installation that has none', async () => {
    const installation = backend.install({ roles: { auditor: {} } });
    const api = await startApi(installation);
    await ensureAll(api.client, '/A');
    await apply(installation, { roles: { auditor: { grants: [{ actions: ['read'] }] } } });
    const seenBy = async (role: string) => {
      const client = api.clientOf(await api.token(role));
      return [await (await client.exportTree()).text(), JSON.stringify(await client.listChanges())] as const;
    };
    const [backup, feed] = await seenBy('admin');
    expect([backup, feed]).toEqual([expect.stringContaining('"auditor"'), expect.stringContaining('"auditor"')]);
    expect((await seenBy('auditor')).join()).not.toContain('"auditor"');
    for (const [settings, role] of [
      [{}, 'auditor'],
      [editorWith(['read']), 'editor'],
    ] as const) {
      const { client, app } = await startApi(backend.install(settings));
      expect(await finished(client, await client.startImport({ file: backup }))).toMatchObject({
        result: { created: 1 },
      });
      expect(await app.tree.read(({ schema }) => Object.keys(schema.record.roles ?? {}))).toEqual([role]);
    }
  });

  it('logs what an older settings file takes away at the start', async () => {
    const settings = (values: object, en: string[][]) =>
      ({
        dimensions: { language: { default: 'en', values } },
        search: { synonyms: { en } },
      }) as SettingsInput;
    const installation = backend.install(
      settings({ en: {}, fr: {} }, [
        ['sofa', 'couch'],
        ['cab', 'taxi'],
      ]),
    );
    await installation.open();
    installation.writeSettings(settings({ en: {} }, [['sofa', 'couch']]));
    const log = recordingLog();
    await installation.open({}, { log, settings: 'apply' });
    expect(log.lines).toEqual([
      expect.stringMatching(/^warn .*foldex.config.json removed dimensions.language.values.fr/),
      expect.stringContaining('removed search.synonyms.en: ["cab","taxi"]'),
    ]);
  });
});
