import { expect, it } from 'vitest';
import { ensureAll } from '../http/api.ts';
import { eventually, inBrowser, openConsole, startService, startShop } from './editor.ts';

const ALBUM = {
  superTypes: ['Folder'],
  properties: {
    note: { type: 'text' },
    intro: { type: 'html' },
    code: { type: 'keyword', pattern: '^[A-Z]+$' },
    color: { type: 'keyword', enum: ['red', 'blue'] },
    tags: { type: 'keyword', list: true },
    pages: { type: 'number', min: 1 },
    public: { type: 'boolean' },
    shot: { type: 'date' },
    sequel: { type: 'reference' },
    extra: { type: 'json' },
  },
} as const;

inBrowser("the console's details", () => {
  it('shows breadcrumbs, the address, associations and history', async () => {
    const api = await startShop();
    const editor = await openConsole(api, '?folder=/pets/dog/beds&dim=language:de');
    await editor.sees('/de/haustiere/hund/betten');
    const crumbs = editor.role('navigation', 'Breadcrumbs').getByRole('link');
    expect(await crumbs.allInnerTexts()).toEqual(['All folders', 'Haustiere', 'Hund']);

    const refs = async () => (await api.client.listAssociations({ folder: '/pets/dog/beds' })).items;
    await editor.fill(editor.field('Item to link'), 'asset:7');
    await editor.press('Enter');
    await editor.role('link', 'asset:7').waitFor();
    expect(await refs()).toMatchObject([{ ref: 'asset:7' }]);
    await editor.fill(editor.field('Title'), 'Körbe');
    await editor.press('Enter');
    await editor.sees(/Title in German: .*Betten.* → .*Körbe/, editor.role('region', 'History'));
    await editor.sees('/de/haustiere/hund/koerbe');
    await editor.click('Remove asset:7');
    await eventually(refs).toEqual([]);
    await editor.use(crumbs.last());
    await editor.role('heading', 'Hund').waitFor();
  });

  it('has an editor for each type of property, and shows errors at their fields', async () => {
    const api = await startService({ nodeTypes: { Album: ALBUM } });
    await api.client.createFolder({ title: 'Summer', type: 'Album' });
    const winter = await api.client.createFolder({ title: 'Winter' });
    const editor = await openConsole(api, '?folder=/summer');
    const texts = { Note: 'Two\nlines', Code: 'abc', Pages: '0', Shot: '2026-05-31', Extra: '{' };
    for (const [label, text] of Object.entries(texts)) await editor.fill(editor.field(label), text);
    await editor.use(editor.role('textbox', 'Intro'));
    await editor.press('Control+b');
    await editor.page.keyboard.type('Hi');
    await editor.choose(editor.field('Color'), 'blue');
    await editor.choose(editor.field('Public'), 'No');
    for (const tag of ['sea', 'sun']) {
      await editor.click('Add to Tags');
      await editor.page.keyboard.type(tag);
    }
    await editor.fill(editor.field('Sequel'), 'win');
    await editor.use(editor.role('option', /^Winter/));

    await editor.click('Save');
    await eventually(() => editor.descriptionOf(editor.field('Extra'))).toMatch(/^Write JSON/);
    await editor.fill(editor.field('Extra'), '{"a": [1]}');
    editor.expectRefusals(400);
    await editor.click('Save');
    await eventually(() => editor.page.locator('[aria-invalid=true]').count()).toBe(2);
    for (const label of ['Code', 'Pages']) expect(await editor.field(label).getAttribute('aria-invalid')).toBe('true');
    await editor.audit();

    await editor.fill(editor.field('Code'), 'ABC');
    await editor.fill(editor.field('Pages'), '12');
    await editor.click('Save');
    await editor.sees(/^\s*Saved$/);
    expect((await api.client.getFolder({ folder: '/summer' })).properties).toEqual({
      note: 'Two\nlines',
      intro: '<p><strong>Hi</strong></p>',
      code: 'ABC',
      color: 'blue',
      tags: ['sea', 'sun'],
      pages: 12,
      public: false,
      shot: '2026-05-31',
      sequel: winter.id,
      extra: { a: [1] },
    });
  });

  it("says when an edit collides with another's, and keeps the typed text", async () => {
    const api = await startService();
    await ensureAll(api.client, '/Fruit', '/Nuts');
    const stored = () => api.client.getFolder({ folder: '/fruit' });
    const editor = await openConsole(api, '?folder=/fruit');
    editor.expectRefusals(412);
    const title = editor.field('Title');
    await editor.fill(title, 'Mine');
    await api.client.updateFolder({ folder: '/fruit', title: 'Theirs' });
    await editor.click('Save');
    await eventually(() => editor.descriptionOf(title)).toMatch(/Someone else has changed this to .*Theirs/);
    expect([await title.inputValue(), (await stored()).title]).toEqual(['Mine', 'Theirs']);

    await editor.use(editor.row('Nuts'));
    await eventually(() => title.inputValue()).toBe('Nuts');
    await editor.use(editor.row('Theirs'));
    await eventually(() => title.inputValue()).toBe('Mine');

    // A change of another field is no collision.
    await api.client.updateFolder({ folder: '/fruit', externalId: 'f1' });
    await editor.click('Save');
    await eventually(stored).toMatchObject({ title: 'Mine', externalId: 'f1' });
  });
});
