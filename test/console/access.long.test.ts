import { expect, it } from 'vitest';
import { type Editor, eventually, inBrowser, openConsole, startShop } from './editor.ts';

const roles = {
  reader: { grants: [{ actions: ['read'], under: '/pets' }] },
  translator: {
    inherits: ['reader'],
    grants: [{ actions: ['retitle'], under: '/pets', points: [{ language: 'de' }] }],
  },
} as const;

async function signIn(editor: Editor, token: string) {
  await editor.fill(editor.field('Token'), token);
  await editor.press('Enter');
}

async function commandsOf(editor: Editor, title: string) {
  await editor.openMenuOf(editor.row(title));
  await editor.role('menu').waitFor();
  const labels = await editor.role('menuitem').locator('.grow').allInnerTexts();
  await editor.press('Escape');
  return labels;
}

inBrowser('access to the console', () => {
  it('lets an editor who is no admin restore a translation, and undo that', async () => {
    const api = await startShop({ roles: { writer: { grants: [{ actions: ['read', 'write'] }] } } });
    const dim = 'language:de';
    await api.client.createFolder({ title: 'Nuts' });
    await api.client.updateFolder({ folder: '/nuts', title: 'Nüsse', dim });
    await api.client.removeVariant({ folder: '/nuts', dim });
    const token = await api.token('writer');
    const editor = await openConsole(api, '?view=trash');
    editor.expectRefusals(401);
    editor.expectRefusals(403);
    await signIn(editor, token);
    await editor.click('Restore', editor.role('row').filter({ hasText: 'Nüsse' }));
    await editor.sees(/Restored the translation/);
    await editor.click(/^Undo: Restore/);
    await editor.sees(/Undone: Restore/);
  });

  it('signs in and out, and offers only what the role may do', async () => {
    const api = await startShop({ roles });
    const token = await api.token('translator');
    const editor = await openConsole(api);
    editor.expectRefusals(401);
    await signIn(editor, 'wrong');
    await editor.role('alert').waitFor();
    await editor.audit();
    await signIn(editor, token);

    await eventually(() => editor.rows()).toEqual(['Pets']);
    const views = await editor.role('navigation', 'Views').getByRole('link').allInnerTexts();
    expect(views).toEqual(['Tree', 'Search', 'Translate', 'Export', 'Activity']);
    expect(await commandsOf(editor, 'Pets')).toEqual(['Search inside', 'Translate']);
    await editor.use(editor.row('Pets'));
    expect(await editor.field('Title').isEditable()).toBe(false);
    expect(await editor.role('button', /New/).count()).toBe(0);

    await editor.choose(editor.field('Language'), 'German');
    expect(await commandsOf(editor, 'Haustiere')).toEqual(['Retitle', 'Search inside', 'Translate']);
    expect(await editor.field('Name').isEditable()).toBe(false);
    await editor.fill(editor.field('Title'), 'Tiere');
    await editor.click('Save');
    await editor.row('Tiere').waitFor();

    await editor.click(/^Account/);
    await editor.use(editor.role('menuitem', /^Sign out/));
    await editor.role('heading', 'Sign in to Foldex').waitFor();
    expect(await editor.page.context().cookies()).toEqual([]);
  });

  it('asks again when the token is revoked, and keeps what was typed', async () => {
    const api = await startShop();
    const [token, other] = [await api.token('admin'), await api.token('admin')];
    const editor = await openConsole(api, '?folder=/pets');
    await signIn(editor, token);
    await editor.fill(editor.field('Title'), 'Animals');
    editor.expectRefusals(401);
    await api.app.access.tokens.revoke(token);
    await editor.click('Save').catch(() => {});
    await signIn(editor, other);
    await editor.click('Save');
    await editor.row('Animals').waitFor();
  });
});
