import { it } from 'vitest';
import { ensureAll } from '../http/api.ts';
import { type Editor, eventually, fileOf, inBrowser, openConsole, startService } from './editor.ts';

/** Time for the page to act on the journal's news, if it does. */
const HEAD_START_MS = 500;

/** Lets the journal tell the page of its next write to `url` before the write's own answer does. */
async function answerLate({ page }: Editor, url: RegExp) {
  await page.route(
    url,
    async (route) => {
      const response = await route.fetch();
      await page.waitForTimeout(HEAD_START_MS);
      await route.fulfill({ response });
    },
    { times: 1 },
  );
}

/** Opens the console on Fruit, with its subfolder shown in the tree. */
async function openFruit() {
  const api = await startService();
  await ensureAll(api.client, '/Fruit/Apples', '/Nuts');
  await api.client.search({ minSeq: 'latest' });
  const editor = await openConsole(api, '?folder=/fruit');
  await editor.row('Fruit').press('ArrowRight');
  await editor.seesRows('Fruit', ' Apples', 'Nuts');
  await editor.hasLoaded();
  return { api, editor };
}

const heading = ({ page }: Editor) => page.locator('h1').allInnerTexts();

// No refusal is expected, so a test fails if the page asks for a folder that it has removed.
inBrowser('removing the open folder', () => {
  it('shows no error when the journal tells of a deletion before its answer does', async () => {
    const { editor } = await openFruit();
    await answerLate(editor, /\/v1\/batch/);
    await editor.press('Delete');
    await editor.click('Delete', editor.dialog);
    await eventually(() => editor.rows()).toEqual(['Nuts']);
    await editor.isOn('Nuts');

    await editor.click(/^Undo: Delete/);
    await editor.isOn('Fruit');
    await editor.seesRows('Fruit', ' Apples', 'Nuts');
  });

  it('shows no error when a reload that is under way would reach the service after a deletion', async () => {
    const { api, editor } = await openFruit();
    const { page } = editor;
    const { id } = await api.client.getFolder({ folder: '/fruit' });
    const { seq } = await api.client.listChanges({ after: 'latest' });
    await page.route(`**/${id}/associations?*`, async (route) => {
      await api.client.listChanges({ after: seq, wait: 25 });
      await route.continue();
    });
    await answerLate(editor, /\/v1\/batch/);
    // The page reloads once it has counted what is inside.
    await Promise.all([page.waitForRequest(/\/associations/), editor.press('Delete')]);
    await editor.click('Delete', editor.dialog);
    await editor.isOn('Nuts');
  });

  it('shows no error when the journal tells of a merge before its answer does', async () => {
    const { editor } = await openFruit();
    await editor.openMenuOf(editor.row('Fruit'));
    await editor.use(editor.role('menuitem', 'Merge into…'));
    await editor.fill(editor.field('Into'), 'Nuts');
    await editor.use(editor.role('option', /^Nuts/));
    await editor.sees('A merge cannot be undone.');
    await answerLate(editor, /\/merge/);
    await editor.click('Merge');
    await editor.isOn('Nuts');
    await editor.entry('Apples').waitFor();
  });

  it('leaves it when a folder above it is deleted', async () => {
    const { editor } = await openFruit();
    await editor.press('Shift+ArrowDown');
    await editor.isOn('Apples');
    await editor.sees('2 folders selected');
    await answerLate(editor, /\/v1\/batch/);
    await editor.press('Delete');
    await editor.click('Delete', editor.dialog);
    await eventually(() => heading(editor)).toEqual(['Nuts']);
  });

  it('leaves it when its upload is undone', async () => {
    const { editor } = await openFruit();
    await editor.attach(editor.page.locator('input[type=file]').first(), fileOf('notes.txt', 'Ripe in May'));
    await editor.role('button', /^Undo: Upload/).waitFor();
    await editor.use(editor.entry('notes.txt'));
    await editor.sees('Ripe in May');
    await editor.hasLoaded();
    await editor.click(/^Undo: Upload/);
    await editor.sees(/Undone: Upload/);
    await eventually(() => heading(editor)).toEqual(['Fruit']);
  });

  it('catches up on what others changed during a deletion that fails', async () => {
    const { api, editor } = await openFruit();
    editor.expectRefusals('net::ERR_CONNECTION_RESET');
    await editor.page.route(/\/v1\/batch/, async (route) => {
      await api.client.updateFolder({ folder: '/fruit', title: 'Fruits' });
      await editor.page.waitForTimeout(HEAD_START_MS);
      await route.abort('connectionreset');
    });
    await editor.press('Delete');
    await editor.click('Delete', editor.dialog);
    await editor.sees('The service does not answer', editor.dialog);
    await eventually(() => heading(editor)).toEqual(['Fruits']);
  });
});
