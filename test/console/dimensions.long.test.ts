import { expect, it } from 'vitest';
import { eventually, inBrowser, openConsole, startShop } from './editor.ts';

inBrowser("the console's dimensions", () => {
  it('switches the point, sets fallback titles apart, and adopts', async () => {
    const api = await startShop();
    const editor = await openConsole(api, '?folder=/food-drink/drinks/hot-chocolate');
    await editor.choose(editor.field('Language'), 'Japanese');
    await editor.seesRows('  緑茶', '  Hot Chocolate');
    expect(editor.address('dim')).toBe('language:ja');
    const lookOf = (title: string) =>
      editor
        .row(title)
        .locator('bdi')
        .evaluate((text) => [getComputedStyle(text).fontStyle, text.lang]);
    await eventually(() => lookOf('Hot Chocolate')).toEqual(['italic', 'en']);
    expect(await lookOf('緑茶')).toEqual(['normal', 'ja']);
    await editor.sees('Not translated yet, so it shows English.');
    await editor.audit();

    await editor.click('Copy the texts…');
    await editor.click('Copy', editor.dialog);
    await editor.sees('Copied the texts of 1 folder into Japanese.');
    await eventually(() => lookOf('Hot Chocolate')).toEqual(['normal', 'ja']);
    await editor.click('Undo');
    await eventually(() => lookOf('Hot Chocolate')).toEqual(['italic', 'en']);
  });

  it('translates side by side, and counts what is left', async () => {
    const api = await startShop();
    const titleOf = async (externalId: string) =>
      (await api.client.lookupFolder({ externalId, dim: 'language:ja' })).title;
    const editor = await openConsole(api);
    await editor.visit('Translate');
    await editor.choose(editor.field('Into'), 'Japanese');
    await editor.sees('3 of 44 left');
    expect(await editor.role('textbox', 'Apples').inputValue()).toBe('りんご');
    await editor.audit();

    await editor.click('Untranslated');
    await eventually(() => editor.role('textbox').count()).toBe(3);
    await editor.fill(editor.role('textbox', 'Hot Chocolate'), 'ココア');
    await editor.press('Enter');
    await editor.sees('2 of 44 left');
    expect(await titleOf('cocoa')).toBe('ココア');

    editor.expectRefusals(412);
    await editor.page.keyboard.type('かんじき');
    await api.client.updateFolder({ folder: '/sport-outdoors/snowshoes', dim: 'language:ja', title: 'スノーシュー' });
    await editor.press('Enter');
    await editor.sees(/Someone else changed this.*スノーシュー/);
    expect(await editor.role('textbox', 'Snowshoes').inputValue()).toBe('かんじき');
    await editor.role('textbox', 'Snowshoes').press('Enter');
    await eventually(() => titleOf('snowshoes')).toBe('かんじき');

    await editor.choose(editor.field('From'), 'German');
    await editor.choose(editor.field('Into'), 'German (Switzerland)');
    await editor.use(editor.row('Haustiere'));
    await editor.sees('8 of 8 left');
    await editor.click('Copy the rest…');
    await editor.click('Copy', editor.dialog);
    await editor.sees('0 of 8 left');
  });

  it('spreads a pasted column over the rows, warns while it saves, and translates a property', async () => {
    const api = await startShop();
    await api.client.updateFolder({ folder: '/pets/dog', properties: { description: '<p>For dogs</p>' } });
    const editor = await openConsole(api, '?view=translate&folder=/pets&dim=language:en&to=language:de_CH');
    const swiss = (folder: string) => api.client.getFolder({ folder, dim: 'language:de_CH' });
    let release = () => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    await editor.page.route('**/v1/folders/*', async (route) => {
      if (route.request().method() === 'PATCH') await released;
      await route.continue();
    });
    await editor.role('textbox', 'Pets').evaluate((cell) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', 'Tierli\r\nHündli\r\n');
      cell.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    });
    await editor.sees('Saving 2 texts');
    expect(await editor.warnsOnLeaving()).toBe(true);
    release();
    await editor.sees('Translated 2 folders.');
    expect([(await swiss('/pets')).title, (await swiss('/pets/dog')).title]).toEqual(['Tierli', 'Hündli']);
    await eventually(() => editor.warnsOnLeaving()).toBe(false);
    await editor.click('Undo');
    await eventually(() => swiss('/pets/dog')).toMatchObject({ title: 'Hund', variant: { language: 'de' } });

    await editor.choose(editor.field('Text'), 'Description');
    await editor.use(editor.role('button', /For dogs/));
    await editor.fill(editor.role('textbox', 'Translation'), 'Für Hündli');
    await editor.audit();
    await editor.click('Save');
    await eventually(() => swiss('/pets/dog')).toMatchObject({
      title: 'Hund',
      properties: { description: '<p>Für Hündli</p>' },
    });
  });
});
