import { expect, it } from 'vitest';
import { Folders } from '../../src/service/folder-service.ts';
import type { Grant } from '../../src/tree/permissions/caller.ts';
import { addFolder, newFolder } from '../../src/tree/rules/save-folder.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, type TestTree, tester } from '../support/tree.ts';

const granted = (tree: TestTree, grant: Grant, dim?: string) =>
  new Folders(tree.app.tree, { name: 'role', admin: false, grants: [grant], guardedPaths: [] }, { dim });
const EDITOR: Grant = { actions: ['read', 'create', 'restore'], under: '/open' };
const NOT_FOUND = { code: 'folder_not_found' };

forEachBackend((backend) => {
  it('answers a translator with no variant that they may not read', async () => {
    const en = await givenTree(backend, LANGUAGES, '/Secret');
    const at = (language: string) =>
      granted(en, { actions: ['read', 'retitle'], under: '/', points: [{ language }] }, `language:${language}`);
    await expect(at('de').update('/secret', {})).rejects.toMatchObject(NOT_FOUND);
    await expect(at('de').batch({ operations: [{ op: 'update', folder: '/secret' }] })).rejects.toMatchObject(
      NOT_FOUND,
    );
    await expect(at('de').variants('/secret')).rejects.toMatchObject(NOT_FOUND);
    expect((await at('de').update('/secret', { title: 'Hidden', aliases: ['Alias'] })).value.aliases).toEqual([
      'Alias',
    ]);

    await en.at('de_CH').update('/secret', { title: 'Swiss' });
    await en.at('de').update('/secret', { title: 'Shadowed' });
    await en.at('de').removeVariant('/secret');
    const seen = JSON.stringify([await at('de_CH').changes(), await at('de_CH').trash()]);
    expect(seen).toContain('Swiss');
    expect(seen).not.toContain('Shadowed');
  });

  it("keeps a purged folder's history and trash from the folder that reuses its id", async () => {
    const tree = await givenTree(backend, {}, '/open', '/Secret/Secret child');
    const [{ id }, open] = [await tree.get('/secret'), await tree.get('/open')];
    await tree.delete('/secret/secret-child');
    await tree.delete('/secret');
    await tree.purge(id);
    const variants = [{ key: '', title: 'Reused', slug: '', properties: {} }];
    await tree.app.tree.write(tester, (tx) => addFolder(tx, newFolder(tx, { id, parentId: open.id, variants })));

    const editor = granted(tree, EDITOR);
    expect((await editor.changes({ folder: id })).items.map(({ kind }) => kind)).toEqual(['created']);
    expect(JSON.stringify([await editor.changes(), await editor.trash()])).not.toMatch(/secret/i);
    await expect(editor.restore(`${(await tree.trash()).items[0]?.id}`)).rejects.toMatchObject({ code: 'not_found' });
  });

  it('shows no old path or address that leads through a folder that the caller cannot read', async () => {
    const tree = await givenTree(backend, {}, '/open', '/secret/plans/draft');
    await tree.delete('/secret/plans/draft');
    await tree.move('/secret/plans', { parent: '/open' });
    await tree.update('/open/plans', { title: 'ideas' });

    const editor = granted(tree, EDITOR);
    expect((await editor.trash()).items).toMatchObject([{ path: '/open/plans/draft' }]);
    await expect(editor.resolve('/secret/plans')).rejects.toMatchObject(NOT_FOUND);
    expect(await editor.resolve('/open/plans')).toMatchObject({ url: '/open/ideas' });
    expect(await tree.resolve('/secret/plans')).toMatchObject({ url: '/open/ideas' });
  });
});
