import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { pdfOf } from '../media/support.ts';
import { LANGUAGES, onBackend } from '../support/backends.ts';
import { assetApi, bytesOf, upload } from './support.ts';

const SETTINGS = {
  ...LANGUAGES,
  roles: {
    browser: { grants: [{ actions: ['browse'] }] },
    pdfs: { grants: [{ actions: ['read', 'write'], only: { mediaType: ['application/pdf'] } }] },
    staff: {
      grants: [
        { actions: ['read', 'write'], under: '/assets', except: { 'properties.tags': ['confidential'] } },
        { actions: ['read', 'write'], under: '/own' },
      ],
    },
  },
} satisfies SettingsInput;

onBackend('embedded', (backend) => {
  it('narrows a grant by media type and property, on every way to a file', async () => {
    const api = await assetApi(backend.install(SETTINGS));
    await api.client.createFolder({ title: 'Own' });
    const inner = await api.client.createFolder({ title: 'Inner', parent: '/assets' });
    await upload(api, 'open.txt', 'open');
    const { id: folder } = await upload(api, 'secret.pdf', pdfOf(['']), { folder: inner.id });
    await api.client.updateFolder({ folder, properties: { tags: ['new', 'confidential'] } });
    const open = await upload(api, 'open.txt', 'newer', { onConflict: 'replace' });
    const [pdfs, staff] = [api.clientOf(await api.token('pdfs')), api.clientOf(await api.token('staff'))];

    expect(await pdfs.listChildren({ folder: '/assets', kind: 'file', count: true })).toMatchObject({
      items: [],
      total: 0,
    });
    expect((await pdfs.downloadFile({ folder })).status).toBe(200);
    await expect(pdfs.uploadFile({ folder: '/assets', title: 'a.pdf', file: 'no PDF' })).rejects.toMatchObject({
      status: 403,
    });
    await expect(pdfs.replaceFile({ folder, file: '<html></html>' })).rejects.toMatchObject({ status: 403 });

    const browser = api.clientOf(await api.token('browser'));
    expect(await (await browser.downloadFile({ folder: open.id })).text()).toBe('newer');
    await expect(browser.downloadFile({ folder: open.id, revision: 1 })).rejects.toMatchObject({ status: 404 });

    for (const dim of [undefined, 'none']) {
      for (const ask of [staff.getFolder, staff.downloadFile, staff.getFileText, staff.listRevisions])
        await expect(ask({ folder, dim })).rejects.toMatchObject({ status: 404 });
    }
    await expect(staff.getRendition({ folder, preset: 'thumbnail' })).rejects.toMatchObject({ status: 404 });
    const kind = ['folder', 'file'] as ['folder', 'file'];
    const tree = await staff.getTree({ folder: '/assets', kind });
    expect(tree.children).toMatchObject([{ title: 'Inner', hasChildren: false }, { title: 'open.txt' }]);
    const archive = unzipSync(await bytesOf(staff.getArchive({ folder: '/assets' })));
    expect(Object.keys(archive)).toEqual(['Assets/', 'Assets/Inner/', 'Assets/open.txt']);
    await expect(staff.moveFolder({ folder: inner.id, parent: '/own' })).rejects.toMatchObject({ status: 403 });
    await expect(staff.deleteFolder({ folder: inner.id, recursive: true })).rejects.toMatchObject({ status: 403 });
    await staff.copyFolder({ folder: inner.id, parent: '/own' });
    const seen = [
      await staff.getTree({ folder: '/own', kind }),
      await staff.listChanges({ kind }),
      await (await staff.exportTree()).text(),
    ];
    expect(JSON.stringify(seen)).not.toContain('secret');
  });
});
