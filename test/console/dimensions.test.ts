import { expect, it } from 'vitest';
import { eventually, inBrowser, openConsole, startShop } from './editor.ts';

inBrowser("the console's dimensions", () => {
  it('switches the point, sets fallback titles apart, and adopts', async () => {
    const api = await startShop();
    const editor = await openConsole(api, '?folder=/food-drink/drinks/hot-chocolate');
    await editor.field('Language').selectOption('Japanese');
    await editor.seesRows('  緑茶', '  Hot Chocolate');
    expect(editor.address('dim')).toBe('language:ja');
    const lookOf = (title: string) =>
      editor
        .row(title)
        .locator('bdi')
        .evaluate((text) => [getComputedStyle(text).fontStyle, text.lang]);
    await eventually(() => lookOf('Hot Chocolate')).toEqual(['italic', 'en']);
    expect(await lookOf('緑茶')).toEqual(['normal', 'ja']);
    await editor.sees('Falls back to English.');
    await editor.audit();

    await editor.click('Adopt…');
    await editor.click('Adopt', editor.dialog);
    await editor.sees('Adopted 1 folder into Japanese.');
    await eventually(() => lookOf('Hot Chocolate')).toEqual(['normal', 'ja']);
  });

  it('translates side by side, and counts what is left', async () => {
    const api = await startShop();
    const titleOf = async (externalId: string) =>
      (await api.client.lookupFolder({ externalId, dim: 'language:ja' })).title;
    const editor = await openConsole(api);
    await editor.visit('Translate');
    await editor.field('Into').selectOption('Japanese');
    await editor.sees('3 of 44 left');
    expect(await editor.role('textbox', 'Apples').inputValue()).toBe('りんご');
    await editor.audit();

    await editor.click('Untranslated');
    await eventually(() => editor.role('textbox').count()).toBe(3);
    await editor.role('textbox', 'Hot Chocolate').fill('ココア');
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

    await editor.field('From').selectOption('German');
    await editor.field('Into').selectOption('German (Switzerland)');
    await editor.row('Haustiere').click();
    await editor.sees('8 of 8 left');
    await editor.click('Adopt the rest…');
    await editor.click('Adopt', editor.dialog);
    await editor.sees('0 of 8 left');
  });
});
