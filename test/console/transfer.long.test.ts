import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ensureAll } from '../http/api.ts';
import { LANGUAGES } from '../support/backends.ts';
import { type Editor, eventually, inBrowser, openConsole, startService } from './editor.ts';

async function drop({ page }: Editor, name: string, text: string) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.getByText('Drop a file here').dispatchEvent('drop', { dataTransfer });
}

inBrowser("the console's import, export and trash", () => {
  it('shows how it reads a dropped file and what would change, imports on confirmation, and exports', async () => {
    const api = await startService(LANGUAGES, { worker: false });
    const editor = await openConsole(api, '?view=transfer');
    await editor.sees('Drop a file here');
    await editor.audit();
    await drop(editor, 'fruit.csv', 'id,parent,title:en,title:de\nf,,Fruit,Obst\na,f,Apples,Äpfel\n');
    await editor.role('progressbar', 'Checking').waitFor();
    await editor.sees('Waiting for a worker');
    api.app.work();
    await editor.sees('2 folders would change.');
    await editor.sees("2 rows, each with its parent's id");
    expect(await editor.page.locator('.columns dd').allInnerTexts()).toEqual([
      'id',
      'parent',
      'title, language:en',
      'title, language:de',
    ]);
    await editor.sees('/Fruit/Apples', editor.role('table', 'What would change'));
    expect((await api.client.listRoots()).items).toEqual([]);
    await editor.audit();

    await editor.click('Import');
    await editor.sees('The import is done.');
    await editor.click('Choose another file');
    await drop(editor, 'broken.csv', 'id,parent,title\nx,y,One\ny,x,Two\n');
    await editor.sees(/line 2/i, editor.role('alert'));

    const [download] = await Promise.all([
      editor.page.waitForEvent('download'),
      editor.use(editor.role('link', 'Download')),
    ]);
    expect(download.suggestedFilename()).toMatch(/\.csv$/);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/Apples,Äpfel/);
    await editor.choose(editor.field('Format'), 'Excel workbook');
    const [workbook] = await Promise.all([
      editor.page.waitForEvent('download'),
      editor.use(editor.role('link', 'Download')),
    ]);
    expect(workbook.suggestedFilename()).toMatch(/\.xlsx$/);
  });

  it('restores from the trash, under another title where its own is taken, and purges', async () => {
    const api = await startService();
    await ensureAll(api.client, '/Fruit/Apples', '/Nuts', '/Weeds');
    for (const folder of ['/fruit', '/nuts', '/weeds']) await api.client.deleteFolder({ folder, recursive: true });
    await ensureAll(api.client, '/Nuts');
    const editor = await openConsole(api, '?view=trash');
    const entry = (title: string) => editor.role('row').filter({ hasText: title });
    await entry('Fruit').waitFor();
    await editor.audit();
    await editor.click('Restore', entry('Fruit'));
    await entry('Fruit').waitFor({ state: 'detached' });

    editor.expectRefusals(409);
    await editor.click('Restore', entry('Nuts'));
    await editor.fill(editor.field('New title'), 'Old Nuts');
    await editor.fill(editor.field('New name'), 'old-nuts');
    await editor.click('Restore', editor.dialog);
    await editor.click('Delete for good', entry('Weeds'));
    await editor.click('Delete for good', editor.dialog);
    await editor.sees('The trash is empty');
    await editor.visit('Tree');
    await eventually(async () => (await editor.rows()).sort()).toEqual(['Fruit', 'Nuts', 'Old Nuts']);
    expect((await api.client.getFolder({ folder: '/fruit/apples' })).title).toBe('Apples');
  });
});
