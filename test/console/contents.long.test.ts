import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import type { Folder } from '../../src/client/index.ts';
import { imageOf, writeTree } from '../files/support.ts';
import { pdfOf } from '../media/support.ts';
import { type Editor, eventually, inBrowser, openConsole, startShop } from './editor.ts';

const SCRIPTED = '<p>Walnuts<script>parent.ran = 1</script></p>';

const fileOf = (name: string, content: string | Buffer) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});
const upload = (editor: Editor, ...files: ReturnType<typeof fileOf>[]) => editor.field('Upload').setInputFiles(files);

inBrowser("a folder's contents in the console", () => {
  it('uploads files and directories, asks on a clash, and acts on a selection in the grid and the table', async () => {
    const api = await startShop();
    const editor = await openConsole(api, '?folder=/pets');
    const { page } = editor;
    const red = await imageOf('firebrick').png().toBuffer();
    await upload(editor, fileOf('red.png', red));
    await eventually(() =>
      editor
        .entry('red.png')
        .locator('img')
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    ).toBe(256);
    await upload(editor, fileOf('notes.txt', 'Walnuts keep for a year.'));
    await eventually(() => editor.entries()).toEqual(['Dog', 'Cat', 'red.png', 'notes.txt']);
    await editor.audit();

    editor.expectRefusals(409);
    await upload(editor, fileOf('notes.txt', 'Hazelnuts keep for a year.'));
    await editor.dialog.waitFor();
    await editor.audit();
    await editor.click('Replace');
    const { id } = (await api.client.listChildren({ folder: '/pets', kind: 'file' })).items[1] as { id: string };
    const text = async () => (await api.client.downloadFile({ folder: id })).text();
    await eventually(text).toMatch(/^Hazelnuts/);
    await editor.click(/^Undo: Upload .*notes/);
    await eventually(text).toMatch(/^Walnuts/);

    const directory = mkdtempSync(join(tmpdir(), 'foldex-pick-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    writeTree(directory, { 'Care/a.txt': 'a', 'Care/Fur/b.txt': 'b' });
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), editor.click('Upload a directory')]);
    await chooser.setFiles(join(directory, 'Care'));
    await editor.sees('Uploaded 2 of 2');
    expect((await api.client.listChildren({ folder: '/pets/care/fur', kind: 'file' })).items).toMatchObject([
      { title: 'b.txt' },
    ]);

    await page.route('**/files?*', () => {});
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['slow'], 'slow.txt'));
      return transfer;
    });
    await page.locator('.contents').dispatchEvent('drop', { dataTransfer });
    await editor.role('progressbar', 'slow.txt').waitFor();
    expect(await editor.warnsOnLeaving()).toBe(true);
    await editor.click('Cancel slow.txt');
    await editor.sees('Cancelled');
    await editor.click('Close the uploads');

    await editor.click('Table');
    await editor.field('Kind').selectOption('Files');
    await editor.click('Size');
    await eventually(() => editor.entries()).toEqual(['notes.txt', 'red.png']);
    await editor.click('Choose the columns');
    await editor.role('checkbox', 'Visibility').check();
    await editor.click('Close');
    await editor.role('columnheader', 'Visibility').waitFor();
    await editor.entry('notes.txt').press('Space');
    await editor.press('ArrowDown', 'Space');
    await editor.sees('2 files selected');
    await editor.audit();
    await editor.click('Link to…');
    await editor.field('To').fill('Dog');
    await editor.role('option', /^Dog/).first().click();
    await editor.click('Link');
    await editor.sees('Linked 2 files.');
    await editor.dialog.waitFor({ state: 'detached' });
    await editor.field('Filter').fill('walnuts');
    await eventually(() => editor.entries()).toEqual(['notes.txt']);
    await editor.row('Pets').press('ArrowRight');
    await editor.row('Dog').click();
    await eventually(async () => (await editor.entries()).slice(-2)).toEqual(['notes.txt', 'red.png']);

    const [zip] = await Promise.all([page.waitForEvent('download'), editor.role('link', 'Zip').click()]);
    expect(zip.suggestedFilename()).toBe('Dog.zip');
    await editor.role('searchbox').fill('walnuts');
    await editor.sees('Walnuts keep for a year.', page.locator('.snippet'));
    await editor.audit();
  });

  it('previews files, runs none of them, and sets editions, the focus and crops', async () => {
    const api = await startShop({ media: { presets: { wide: { aspectRatio: '16:9', width: 320 } } } });
    const put = async (title: string, file: string | Buffer) =>
      (await api.client.uploadFile({ folder: '/pets', title, file })) as Folder;
    const photo = await put('photo.png', await imageOf('teal').png().toBuffer());
    const html = await put('page.html', SCRIPTED);
    const pdf = await put('manual.pdf', pdfOf(['BT /F1 24 Tf 20 100 Td (Manual) Tj ET']));
    await api.client.associate({ folder: '/pets/cat', ref: photo.id });
    await api.client.updateFolder({
      folder: '/pets',
      properties: { description: `${SCRIPTED}<img src=x onerror="ran=1">` },
    });
    const editor = await openConsole(api, `?folder=${html.id}&dim=language:de`);
    const { page } = editor;
    await editor.sees(SCRIPTED, page.locator('pre'));
    await editor.field('Add an edition in German').setInputFiles(fileOf('seite.html', '<p>Walnüsse</p>'));
    await editor.sees('<p>Walnüsse</p>', page.locator('pre'));
    await editor.field('Replace').setInputFiles(fileOf('seite.html', '<p>Haselnüsse</p>'));
    await editor.sees('Haselnüsse', page.locator('pre'));
    await editor
      .role('button', /^Bring back/)
      .first()
      .click();
    await editor.sees('Walnüsse', page.locator('pre'));
    expect(await (await api.client.downloadFile({ folder: html.id, dim: 'language:en' })).text()).toBe(SCRIPTED);
    await editor.audit();

    await editor.field('Language').selectOption('English');
    await editor.row('Pets').click();
    await eventually(() => editor.field('Description').inputValue()).toContain('onerror');
    expect(await page.evaluate('"ran" in window')).toBe(false);
    await editor.entry('manual.pdf').click();
    await page.locator(`.preview[src*="${pdf.id}"]`).waitFor();
    await page.goBack();
    await editor.entry('photo.png').click();
    await editor.sees('/Pets/Cat', editor.role('region', 'Used in'));
    await editor.role('link', 'wide').waitFor();
    await editor.audit();

    await editor.field('Title').fill('teal.png');
    await editor.press('Enter');
    await editor.role('heading', 'teal.png').waitFor();
    expect((await api.client.listVariants({ folder: photo.id })).items).toMatchObject([{ dim: {}, title: 'teal.png' }]);

    await editor.click('Focus and crops');
    const area = editor.role('button', /^Focus, /);
    await eventually(async () => (await area.boundingBox())?.width).toBe(600);
    await area.click({ position: { x: 150, y: 100 } });
    await editor.press('ArrowRight');
    await editor.click('wide');
    await page.locator('.ord-se').dragTo(page.locator('.ReactCrop img'), { force: true, steps: 4 });
    await editor.audit();
    await editor.click('Save', editor.dialog);
    await editor.sees('Saved the focus and the crops.');
    const { focus, crops } = (await api.client.getFolder({ folder: photo.id })).file ?? {};
    expect(focus?.x).toBeCloseTo(0.27, 2);
    expect(crops?.wide?.width).toBeLessThan(0.7);
    await editor.click('Undo');
    await eventually(async () => (await api.client.getFolder({ folder: photo.id })).file?.crops).toEqual({});
  });

  it('keeps few entries in the page, and loads more as it scrolls', async () => {
    const api = await startShop();
    const operations = Array.from(
      { length: 700 },
      (_, n) => ({ op: 'create', parent: '/pets', type: 'Record', title: `Toy ${n + 1}` }) as const,
    );
    await api.client.batch({ operations });
    const editor = await openConsole(api, '?folder=/pets');
    await editor.sees('702 entries');
    for (const layout of ['Grid', 'Table']) {
      await editor.click(layout);
      await editor.entry('Dog').hover();
      await eventually(async () => {
        await editor.page.mouse.wheel(0, 100_000);
        return (await editor.entries()).at(-1);
      }).toBe('Toy 700');
      expect((await editor.entries()).length).toBeLessThan(50);
    }
  });
});
