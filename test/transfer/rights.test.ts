import { expect, it } from 'vitest';
import { type Caller, type Grant, WRITE_ACTIONS } from '../../src/tree/permissions/caller.ts';
import { type Backend, forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenSite } from './support.ts';

const callerWith = (...grants: Grant[]): Caller => ({
  name: 'user',
  admin: false,
  grants,
  guardedPaths: ['/fruit/kept'],
});
const editor = callerWith({ actions: ['read', ...WRITE_ACTIONS], under: '/fruit' });
const adder = callerWith({ actions: ['read', 'create'], under: '/fruit' });
const translator = callerWith({ actions: ['read', 'retitle'], under: '/', points: [{ language: 'de' }] });

async function givenShop(backend: Backend) {
  const site = await givenSite(backend, LANGUAGES);
  await site.import(
    'id,parent,name_en,name_de\nf,,Fruit,Obst\na,f,Apples,Äpfel\np,f,Pears,\ns,,Secret,\nt,s,Takeover,',
  );
  return site;
}

forEachBackend((backend) => {
  it('imports only what the caller could write one by one', async () => {
    const site = await givenShop(backend);
    const refused = (caller: Caller, rows: string, options = {}) =>
      site.refuses('forbidden', () => site.import(`id,parent,title\n${rows}`, { update: true, ...options }, caller));
    await refused(callerWith({ actions: ['read'], under: '/' }), 'f,,Fruit');
    await refused(editor, 'x,f,Fine\ny,,Root');
    await refused(editor, 'x,f,Fine\ny,f,Kept');
    await refused(editor, 'a,,Apples', { under: '/' });
    await refused(adder, 'x,f,Fine\na,f,Retitled');
    await refused(adder, 'f,,Fruit', { prune: true });
    await refused(translator, 'a,f,Apples');
    expect(await site.import('id,parent,title\nx,a,Gala', {}, adder)).toMatchObject({ created: 1 });
    expect(await site.import('id,title\np,Birnen', { dim: 'language:de' }, translator)).toMatchObject({ updated: 1 });
  });

  it('answers alike for a folder that the caller cannot read and one that is not there', async () => {
    const site = await givenShop(backend);
    const answer = (file: string, options = {}) =>
      site.import(file, { dryRun: true, ...options }, editor).catch(({ message }) => message);
    expect(await answer('id,parent,title\nx,s,X')).toBe((await answer('id,parent,title\nx,q,X')).replace('"q"', '"s"'));
    expect(await answer('Secret/Takeover')).toBe(await answer('Public/Notice'));
    expect(await answer('X', { under: '/secret' })).toBe(
      (await answer('X', { under: '/public' })).replace('public', 'secret'),
    );
    expect(await answer('id,parent,title\nt,f,Mine', { update: true })).toMatch(
      /^(?!.*(Secret|Takeover)).*Another folder has the id "t"/,
    );
  });

  it.each(['jsonl', 'json', 'csv', 'neos'] as const)('exports as %s only what the caller can read', async (format) => {
    const site = await givenShop(backend);
    await site.at('en').associate('/fruit', 'english-asset');
    await site.move('/secret/takeover', { parent: '/fruit', name: 'moved', title: 'Moved' });
    const own = await site.export({ format }, editor);
    expect(own).toContain('Pears');
    expect(own).not.toMatch(new RegExp(`secret|takeover|${(await site.get('/secret')).id}`, 'i'));
    const german = await site.export({ format }, translator);
    expect(german).toContain('Obst');
    expect(german).not.toMatch(/Fruit|Pears|Secret|english-asset/);
    await expect(site.export({ format, folder: '/secret' }, editor)).rejects.toMatchObject({
      code: 'folder_not_found',
    });
  });

  it("checks the values in a backup unless it is an admin's", async () => {
    const site = await givenSite(backend, { nodeTypes: { Folder: { properties: { size: { type: 'number' } } } } });
    await site.create({ title: 'Fruit', properties: { size: 1 } });
    const forged = (await site.export()).replace('"size":1', '"size":"big"');
    await site.refuses('invalid_file', () => site.import(forged, { update: true }, editor), /expected a number/);
  });
});
