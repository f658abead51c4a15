import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { beforeAll, expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import type { Api } from '../http/api.ts';
import { coloursOf, pdfOf, svgOf } from '../media/support.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { assetApi, bytesOf, imageOf, sha256, upload } from './support.ts';

const SETTINGS = {
  ...LANGUAGES,
  nodeTypes: {
    Photo: { superTypes: ['File'], filing: '/Photos/{file.taken:year}/{file.taken:month}' },
    Page: { properties: { image: { type: 'reference' } } },
  },
  media: {
    revisions: 3,
    maxBytes: 1_000_000,
    maxPixels: 1_000_000,
    accept: ['image/*', 'text/*', 'application/pdf'],
    presets: { square: { width: 50, height: 50, mediaTypes: ['image/*'], eager: true } },
  },
} satisfies SettingsInput;

const dim = 'language:de';

forEachBackend((backend) => {
  let api: Api;
  beforeAll(async () => {
    api = await assetApi(backend.install(SETTINGS));
  });
  const textOf = async (folder: string, rest = {}) => (await api.client.downloadFile({ folder, ...rest })).text();
  const read = async ({ id }: { id: string }) => {
    await api.app.files.finishReading();
    return api.client.getFolder({ folder: id });
  };

  it('reads a file once, by a job, without a new version', async () => {
    const pdf = pdfOf(['BT /F 12 Tf 50 700 Td (A \u0001ne manual) Tj ET']);
    const manual = await upload(api, 'Manual.pdf', pdf);
    expect(manual).toMatchObject({ kind: 'file', type: 'File', variant: {}, file: { status: 'pending' } });
    expect(await read(manual)).toMatchObject({
      version: 1,
      file: { status: 'ready', pages: 1, mediaType: 'application/pdf' },
    });
    expect(await (await api.client.getFileText({ folder: manual.id })).text()).toContain('A fine manual');
    expect(await upload(api, 'Same.txt', pdf)).toMatchObject({
      file: { status: 'ready', mediaType: 'application/pdf' },
    });
    const { items } = await api.client.listChanges({ folder: manual.id });
    expect(items.at(-1)).toMatchObject({ nodeKind: 'file', fields: [{ field: 'file.status', to: 'ready' }] });
    expect((await api.client.listChildren({ folder: '/assets' })).items).toEqual([]);
  });

  it('stores a file that cannot be read, and says why', async () => {
    const huge = await imageOf('red', { width: 2000, height: 2000 }).png().toBuffer();
    for (const [title, bytes] of [
      ['huge.png', huge],
      ['cut.pdf', pdfOf(['']).subarray(0, 60)],
    ] as const) {
      const { id, file } = await read(await upload(api, title, bytes));
      expect(file).toMatchObject({ status: 'unreadable', problem: expect.any(String) });
      expect(sha256(await bytesOf(api.client.downloadFile({ folder: id })))).toBe(sha256(bytes));
      expect((await api.client.getRendition({ folder: id, preset: 'thumbnail' })).headers.get('content-type')).toBe(
        'image/webp',
      );
    }
  });

  it('refuses a taken title, a wrong type and too many bytes, and answers a repeat as before', async () => {
    const send = () =>
      api.client.uploadFile({ folder: '/assets', title: 'once.txt', file: 'x' }, { idempotencyKey: 'k' });
    const { id } = await send();
    expect((await send()).id).toBe(id);
    const stream = new Blob([Buffer.alloc(1_000_001, 'x')]).stream();
    for (const [code, input] of [
      ['title_taken', { title: 'ONCE.txt' }],
      ['invalid_request', { title: undefined }],
      ['invalid_request', { type: 'Page' }],
      ['type_not_allowed', { folder: id }],
      ['invalid_file', { title: 'a.bin', file: Buffer.from([0, 1, 2, 0, 255]) }],
      ['too_large', { file: 'x'.repeat(1_000_001) }],
      ['too_large', { file: stream }],
    ] as const)
      await expect(upload(api, 'new.txt', 'y', input)).rejects.toMatchObject({ code });

    const body = new FormData();
    for (const name of ['fine.txt', 'once.txt']) body.append('file', new Blob(['z']), name);
    const form = (init: object) => fetch(`${api.url}/v1/folders/%2Fassets/files`, { method: 'POST', ...init });
    expect((await form({ body })).status).toBe(409);
    const cut = '--b\r\nContent-Disposition: form-data; name="f"; filename="fine.txt"\r\n\r\nhalf';
    expect((await form({ body: cut, headers: { 'content-type': 'multipart/form-data; boundary=b' } })).status).toBe(
      400,
    );
    await expect(api.client.getFolder({ folder: '/assets/fine-txt' })).rejects.toMatchObject({ status: 404 });
  });

  it('keeps revisions, reverts, and honours If-Match', async () => {
    const { id: folder } = await upload(api, 'notes.txt', 'one');
    await api.client.replaceFile({ folder, file: 'two' }, { ifMatch: 1 });
    for (const ifMatch of [1, `"${sha256('one')}"`])
      await expect(api.client.replaceFile({ folder, file: 'x' }, { ifMatch })).rejects.toMatchObject({ status: 412 });
    await api.client.replaceFile({ folder, file: 'three' }, { ifMatch: `"${sha256('two')}"` });
    expect(await api.client.replaceFile({ folder, file: 'three' })).toMatchObject({ version: 3 });
    expect((await api.client.revertFile({ folder, revision: 1 })).file).toMatchObject({
      revision: 4,
      hash: sha256('one'),
    });
    expect((await api.client.listRevisions({ folder })).items.map(({ revision }) => revision)).toEqual([4, 3, 2]);
    await api.app.files.collectGarbage({ graceSeconds: 0 });
    expect([await textOf(folder), await textOf(folder, { revision: 2 })]).toEqual(['one', 'two']);
    await expect(textOf(folder, { revision: 1 })).rejects.toMatchObject({ code: 'not_found' });
  });

  it('gives a variant its own bytes, and lets one with only a title follow its fallback', async () => {
    await api.client.updateFolder({ folder: '/assets', dim, title: 'Dateien' });
    const { id: folder } = await upload(api, 'terms.txt', 'first');
    await api.client.updateFolder({ folder, title: 'Terms.txt' });
    await api.client.updateFolder({ folder, dim, title: 'AGB.txt' });
    await api.client.replaceFile({ folder, file: 'second' });
    expect([await textOf(folder), await textOf(folder, { dim })]).toEqual(['second', 'second']);

    expect((await api.client.replaceFile({ folder, dim, file: 'deutsch' })).file?.revision).toBe(1);
    await api.client.replaceFile({ folder, file: 'third' });
    expect([await textOf(folder), await textOf(folder, { dim: 'language:de_CH' })]).toEqual(['third', 'deutsch']);

    await api.client.removeVariant({ folder, dim });
    await api.app.files.collectGarbage({ graceSeconds: 0 });
    await api.client.restore({ id: `${(await api.client.listTrash({ kind: 'file' })).items[0]?.id}` });
    expect(await textOf(folder, { dim })).toBe('deutsch');
  });

  it('draws by the crop, else the focus, and anew under new ETags after a replacement', async () => {
    const halves = (left: string, right: string) =>
      sharp(
        svgOf(
          400,
          200,
          `<rect width="200" height="200" fill="${left}"/><rect x="200" width="200" height="200" fill="${right}"/>`,
        ),
      )
        .png()
        .toBuffer();
    const { id: folder } = await read(await upload(api, 'flag.png', await halves('red', 'blue')));
    expect(await api.app.files.clearRenditions('square')).not.toEqual({ removed: 0 });
    const etags = new Set();
    const colour = async () => {
      const response = await api.client.getRendition({ folder, preset: 'square' });
      etags.add(response.headers.get('etag'));
      return coloursOf(await bytesOf(response), 1, 1);
    };
    await api.client.updateFolder({ folder, focus: { x: 0, y: 0.5 } });
    expect(await colour()).toBe('r');
    await api.client.updateFolder({ folder, crops: { square: { x: 0.6, y: 0, width: 0.4, height: 0.8 } } });
    expect(await colour()).toBe('b');
    await api.client.replaceFile({ folder, file: await halves('white', 'lime') });
    expect(await colour()).toBe('g');
    await api.client.updateFolder({ folder, crops: { square: null } });
    expect([await colour(), etags.size]).toEqual(['w', 4]);
    await expect(api.client.getRendition({ folder, preset: 'none' })).rejects.toMatchObject({ code: 'not_found' });
    await expect(api.client.updateFolder({ folder: '/assets', focus: { x: 0, y: 0 } })).rejects.toMatchObject({
      status: 400,
    });
  });

  it('files photos by the date on which they were taken', async () => {
    const taken = (colour: string) =>
      imageOf(colour)
        .withExif({ IFD2: { DateTimeOriginal: '2019:07:14 10:00:00' } })
        .jpeg()
        .toBuffer();
    const paths = [];
    for (const bytes of [await taken('red'), await taken('blue'), await imageOf('red').jpeg().toBuffer()])
      paths.push((await read(await upload(api, 'IMG_1.jpg', bytes, { type: 'Photo' }))).titlePath);
    expect(paths).toEqual(['/Photos/2019/07/IMG_1.jpg', '/Photos/2019/07/IMG_1 (2).jpg', '/Assets/IMG_1.jpg']);
  });

  it('lists where a file is used, and deletes it then only by force', async () => {
    const { id: folder } = await upload(api, 'logo.txt', 'logo', { externalId: 'logo' });
    const page = await api.client.createFolder({ title: 'Home', type: 'Page', properties: { image: folder } });
    await api.client.createFolder({ title: 'Note', properties: { text: folder } });
    await api.client.associate({ folder: '/note', ref: 'logo' });
    expect(await api.client.getFileUsage({ folder })).toMatchObject({
      folders: [{ path: '/note' }],
      references: [{ id: page.id, via: ['image'] }],
    });
    await expect(api.client.deleteFolder({ folder })).rejects.toMatchObject({
      code: 'in_use',
      message: expect.stringContaining('/home'),
    });
    await api.client.deleteFolder({ folder, force: true });
  });

  it('archives a subtree under safe and distinct names', async () => {
    const { id: folder } = await api.client.createFolder({ title: '..' });
    for (const title of ['../x', '.._x', 'C:x', 'CON', 'nul.txt', 'a\\b', 'é'.repeat(300)])
      await upload(api, title, title, { folder });
    for (const externalId of ['1', '2'])
      await api.client.createFolder({ parent: folder, type: 'Record', title: 'Spade', externalId });
    await api.client.createFolder({ parent: folder, title: 'Empty' });
    const entries = unzipSync(await bytesOf(api.client.getArchive({ folder })));
    const names = [
      '',
      '__x',
      '__x (2)',
      'C_x',
      '_CON',
      '_nul.txt',
      'a_b',
      'é'.repeat(100),
      'Spade.json',
      'Spade (2).json',
      'Empty/',
    ];
    expect(Object.keys(entries)).toEqual(names.map((name) => `_/${name}`));
    expect(Buffer.from(entries['_/C_x'] ?? []).toString()).toBe('C:x');
  });
});
