import { expect, it } from 'vitest';
import { ensureAll } from '../http/api.ts';
import { LANGUAGES } from '../support/backends.ts';
import { eventually, inBrowser, openConsole, startService } from './editor.ts';

inBrowser("the console's index view", () => {
  it('shows lag, documents and jobs, and rebuilds, verifies and rolls back', async () => {
    const api = await startService(LANGUAGES, { worker: false });
    await ensureAll(api.client, '/Fruit/Apples');
    const editor = await openConsole(api, '?view=index');
    const figure = (name: string) => editor.page.locator(`dt:text-is("${name}") + dd`).innerText();
    await editor.sees('No process is indexing.');
    expect(await figure('Lag')).toMatch(/^\d changes$/);
    const rebuild = async () => {
      await editor.click('Rebuild');
      await editor.click('Rebuild', editor.dialog);
    };
    await rebuild();
    await editor.role('progressbar', 'rebuild').waitFor();
    await editor.audit();

    api.app.work();
    await editor.sees(/^2 documents in /);
    await eventually(() => figure('Lag')).toBe('Up to date');
    await eventually(() => editor.role('row', /^English/).innerText()).toMatch(/\s2$/);
    const first = (await api.client.getIndexStatus()).generation;
    await rebuild();
    await eventually(() => figure('Generation before')).toBe(first);
    await editor.click('Verify');
    await editor.sees('Search equals the tree: 2 documents checked.');
    await editor.click('Roll back');
    await editor.click('Roll back', editor.dialog);
    await editor.sees(`Back on ${first}.`);
    await eventually(() => figure('Live generation')).toBe(first);
    await editor.audit();
  });
});
