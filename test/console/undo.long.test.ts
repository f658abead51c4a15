import { expect, it } from 'vitest';
import { ensureAll } from '../http/api.ts';
import { LANGUAGES } from '../support/backends.ts';
import { type Editor, eventually, fileOf, importText, inBrowser, openConsole, startService } from './editor.ts';

const FRUIT = 'id,parent,title:en\nf,,Fruit\na,f,Apples\np,f,Pears\nn,,Nuts\n';

async function check(editor: Editor, text: string) {
  await editor.attach(editor.page.locator('input[type=file]'), fileOf('tree.csv', text));
}

inBrowser('a way back in the console', () => {
  it('undoes and redoes an import that creates, retitles, translates, moves and prunes', async () => {
    const api = await startService(LANGUAGES);
    await importText(api, FRUIT);
    const tree = async () => {
      const exported = await (await api.client.exportTree({ format: 'csv' })).text();
      return exported.split(/\r?\n/).sort();
    };
    const before = await tree();
    const editor = await openConsole(api, '?view=transfer');
    await check(editor, 'id,parent,title:en,title:de\nf,,Fruits,Obst\na,,Apples,\nk,f,Kiwis,\ng,k,Gold,\nn,,Nuts,\n');
    await editor.use(editor.role('checkbox', /^Update/));
    await editor.use(editor.role('checkbox', /^Prune/));
    await editor.sees('5 folders would change.');
    await editor.click('Import');
    await editor.sees('The import is done.');
    const after = await tree();
    expect(after.join()).toMatch(/Fruits,Obst/);
    expect(after.join()).not.toMatch(/Pears/);

    await editor.click(/^Undo: Import/);
    await editor.sees(/Undone: Import/);
    expect(await tree()).toEqual(before);
    await editor.click(/^Redo: Import/);
    await editor.sees(/Redone: Import/);
    expect(await tree()).toEqual(after);

    const kiwis = await api.client.lookupFolder({ externalId: 'k' });
    await api.client.createFolder({ parent: kiwis.id, title: 'Theirs' });
    await editor.click(/^Undo: Import/);
    await editor.sees(/Could not undo: Import.*Someone has changed a part of it since/);
    expect((await api.client.listChildren({ folder: kiwis.id })).items).toHaveLength(2);
  });

  it('takes a layout and a target, says what cannot be undone, and stops there', async () => {
    const api = await startService();
    await ensureAll(api.client, '/Shop');
    await api.client.search({ minSeq: 'latest' });
    const editor = await openConsole(api, '?folder=/shop');
    await editor.fill(editor.field('Title'), 'Store');
    await editor.click('Save');
    await editor.row('Store').waitFor();
    await editor.visit('Import & export');
    await check(editor, 'code,title\n1,Fruit\n1.1,Apples\n1.2,Pears\n2,Nuts\n');
    await editor.sees('/Fruit/Apples', editor.role('table', 'What would change'));
    await editor.fill(editor.field('Into'), 'Store');
    await editor.use(editor.role('option', /^Store/));
    await editor.sees('/Store/Fruit/Apples', editor.role('table', 'What would change'));
    await editor.use(editor.page.getByText('Columns and other options'));
    await editor.choose(editor.field('Layout'), { value: 'flat' });
    await editor.sees('/Store/Apples', editor.role('table', 'What would change'));
    await editor.use(editor.role('checkbox', 'Order siblings as the file does'));
    await editor.sees('It cannot be undone, because it reorders folders.');
    await editor.audit();
    await editor.click('Import');
    await editor.sees('The import is done. It cannot be undone.');

    await editor.click(/^Cannot be undone: Import/);
    await editor.sees(/The next action that can be undone is: .*Shop|Store/, editor.dialog);
    await editor.audit();
    expect((await api.client.getFolder({ folder: '/shop' })).title).toBe('Store');
    await editor.click('Undo that instead');
    await eventually(async () => (await api.client.getFolder({ folder: '/shop' })).title).toBe('Shop');
    expect((await api.client.listChildren({ folder: '/shop' })).items).toHaveLength(4);
  });

  it('undoes the deleting of more folders than one batch may touch', async () => {
    const api = await startService();
    const shelves = Array.from({ length: 10_100 }, (_, at) => `Store > Aisle ${at % 100} > Shelf ${at}`);
    await importText(api, shelves.join('\n'));
    const editor = await openConsole(api, '?folder=/store');
    editor.expectRefusals(400);
    await editor.hasLoaded();
    await editor.row('Store').press('Delete');
    await editor.sees(/10,200/, editor.dialog);
    await editor.click(/^Delete/, editor.dialog);
    await editor.click(/^Undo: Delete/);
    await editor.sees(/Undone: Delete/);
    expect((await api.client.listChildren({ folder: '/store', count: true })).total).toBe(100);
  });

  it('undoes and redoes the restoring of translations', async () => {
    const api = await startService(LANGUAGES);
    await importText(api, 'id,parent,title:en,title:de\nf,,Fruit,Obst\na,f,Apples,Äpfel\n');
    const dim = 'language:de';
    const german = () =>
      api.client.lookupFolder({ externalId: 'a', dim }).then(
        ({ titlePath }) => titlePath,
        ({ code }) => code,
      );
    await api.client.removeVariant({ folder: '/fruit', dim, recursive: true });
    const editor = await openConsole(api, '?view=trash');
    await editor.click('Restore', editor.role('row').filter({ hasText: 'Obst' }));
    await editor.sees(/Restored the translation/);
    expect(await german()).toBe('/Obst/Äpfel');
    await editor.click(/^Undo: Restore/);
    await eventually(german).toBe('not_in_dimension');
    await editor.click(/^Redo: Restore/);
    await eventually(german).toBe('/Obst/Äpfel');
  });

  it('asks before it undoes the making of a webhook or a token', async () => {
    const api = await startService({ webhooks: { allowPrivate: true } });
    const editor = await openConsole(api, '?view=integrations');
    await editor.click('New webhook');
    await editor.fill(editor.field('Address'), `${api.url}/hook`);
    await editor.click('Create');
    await editor.click(/^Undo: Create the webhook/);
    await editor.sees('This removes the webhook for good', editor.dialog);
    expect((await api.client.listWebhooks()).items).toHaveLength(1);
    await editor.click('Undo', editor.dialog);
    await eventually(async () => (await api.client.listWebhooks()).items).toEqual([]);

    editor.expectRefusals(401, 403);
    await editor.click('New token');
    await editor.fill(editor.field('Name'), 'Owner');
    await editor.click('Create');
    await editor.role('button', /^Account: .*Owner/).waitFor();
    await editor.click('New token');
    await editor.fill(editor.field('Name'), 'Shop');
    await editor.fill(editor.field('Roles'), 'admin');
    await editor.click('Create');
    await editor.sees('Shop', editor.role('table', 'Tokens'));
    const shop = api.clientOf(await editor.page.locator('.secret').first().innerText());
    await editor.click(/^Undo: Create the token .*Shop/);
    await editor.click('Undo', editor.dialog);
    await editor.sees(/Undone: Create the token/);
    await expect(shop.listRoots()).rejects.toMatchObject({ code: 'unauthenticated' });
  });
});
