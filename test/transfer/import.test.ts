import { expect, it } from 'vitest';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { numbers, tester } from '../support/tree.ts';
import { givenSite } from './support.ts';

const FRUIT = 'id,parent,title\n1,,Fruit\n2,1,Apples\n3,2,Gala\n4,1,Pears\n';

forEachBackend((backend) => {
  it('adds a second language as variants, and writes nothing on a repeat', async () => {
    const site = await givenSite(backend, LANGUAGES);
    expect(await site.import(FRUIT)).toMatchObject({ created: 4, updated: 0, unchanged: 0, removed: 0, warnings: [] });
    const german = 'id,title\n3,Gala\n2,Äpfel\n1,Obst';
    expect(await site.import(german, { dim: 'language:de' })).toMatchObject({ created: 0, updated: 3 });
    expect(await site.at('de_CH').titlePaths()).toEqual(['/Obst', '/Obst/Äpfel', '/Obst/Äpfel/Gala']);
    const seq = await site.seq();
    expect(await site.import(FRUIT)).toMatchObject({ created: 0, updated: 0, unchanged: 4, seq });
    expect(await site.import(german, { dim: 'language:de' })).toMatchObject({ unchanged: 3, seq });
  });

  it('matches rows without ids by title path, in any case', async () => {
    const site = await givenSite(backend);
    await site.add('/Fruit/Apples');
    expect(await site.import('FRUIT/apples/Gala\nfruit/APPLES')).toMatchObject({
      created: 1,
      updated: 0,
      unchanged: 2,
    });
    expect(await site.titlePaths()).toEqual(['/Fruit', '/Fruit/Apples', '/Fruit/Apples/Gala']);
  });

  it('keeps siblings with equal titles apart by their ids, each with its own children', async () => {
    const site = await givenSite(backend);
    const { warnings } = await site.import('1 : A\n2 : A > B\n3 : A > B > C\n4 : A > B\n5 : A > B > D');
    expect((await site.all()).map(({ path }) => path)).toEqual(['/a', '/a/b', '/a/b/c', '/a/b-001', '/a/b-001/d']);
    expect(warnings).toEqual([expect.stringMatching(/equal titles.*line 4: "B"/)]);
    await site.refuses('invalid_file', () => site.import('A/B/E'), /Several stored siblings/);
  });

  it('does not warn again of equal titles in another language', async () => {
    const site = await givenSite(backend, LANGUAGES);
    await site.import('1 : Pants\n2 : Pants');
    expect(await site.import('1 : Hosen\n2 : Shorts', { dim: 'language:de' })).toMatchObject({ warnings: [] });
  });

  it('retitles, moves and overwrites only with --update', async () => {
    const site = await givenSite(backend);
    await site.import('id,parent,title,color\n1,,Fruit,\n2,1,Apples,red\n3,2,Gala,\n4,1,Pears,');
    const file = 'id,parent,title,color\n1,,Fruits,\n2,3,Apples,green\n3,1,Gala,\n4,1,Pears,brown';
    await site.refuses(
      'import_conflict',
      () => site.import(file),
      /3 existing folders.*"Fruit" to "Fruits".*--update.*--id-prefix/,
    );
    expect(await site.import(file, { update: true })).toMatchObject({ updated: 4 });
    expect(await site.titlePaths()).toEqual(['/Fruits', '/Fruits/Pears', '/Fruits/Gala', '/Fruits/Gala/Apples']);
    expect(await site.byId('2')).toMatchObject({ path: '/fruit/gala/apples', properties: { color: 'green' } });
    await site.expectSound();
  });

  it('keeps unrelated files apart with --id-prefix, and puts one --under a folder', async () => {
    const site = await givenSite(backend);
    await site.import(FRUIT);
    await site.import('id,parent,title\n1,,Nuts\n2,1,Pecans', { idPrefix: 'n-', under: '/fruit/pears' });
    expect((await site.byId('n-2')).titlePath).toBe('/Fruit/Pears/Nuts/Pecans');
    const again = await site.import('id,parent,title\n1,,Nuts\n2,1,Pecans', { idPrefix: 'n-' });
    expect(again).toMatchObject({ unchanged: 2, warnings: [expect.stringContaining('stays where it is')] });
  });

  it('finds parents in other files and in the tree', async () => {
    const site = await givenSite(backend);
    await site.import(['code,name,region\n11,Town,1', 'code,name\n1,North'], { parent: 'region' });
    await site.import('code,name,town\n111,Street,11', { parent: 'town' });
    expect(await site.titlePaths()).toEqual(['/North', '/North/Town', '/North/Town/Street']);
    await site.refuses('invalid_file', () => site.import('code,name\n2,South', { parent: 'town' }), /no column "town"/);
  });

  it('prunes within the imported subtrees only, and spares what moves out', async () => {
    const site = await givenSite(backend);
    await site.import(FRUIT);
    await site.add('/Other', '/Fruit/Apples/Elstar');
    const [file, options] = ['id,parent,title\n1,,Fruit\n3,1,Gala', { prune: true, update: true }];
    const seq = await site.seq();
    expect(await site.import(file, { ...options, dryRun: true })).toMatchObject({
      removed: 3,
      seq,
      changes: [
        { action: 'update', titlePath: '/Fruit/Gala', detail: 'moved to "/Fruit"' },
        { action: 'remove', titlePath: '/Fruit/Apples', detail: 'with 1 below it' },
        { action: 'remove', titlePath: '/Fruit/Pears' },
      ],
    });
    expect(await site.import(file, options)).toMatchObject({ updated: 1, unchanged: 1, removed: 3 });
    expect(await site.titlePaths()).toEqual(['/Fruit', '/Fruit/Gala', '/Other']);
    await site.expectSound();
  });

  it('reports all faults together, with their lines, and changes nothing', async () => {
    const site = await givenSite(backend, { nodeTypes: { Folder: { properties: { size: { type: 'number' } } } } });
    const good = numbers(1500).map((id) => `${id},,${id},`);
    const file = ['id,parent,title,size', 'a,b,A,', 'b,a,B,', 'c,x,C,', 'c,,D,', 'e,,E,big', 'f,f,F,', ...good].join(
      '\n',
    );
    const { details } = await site.import(file).catch((error) => error);
    expect(details.errors.map(({ line, message }: { line: number; message: string }) => `${line} ${message}`)).toEqual([
      expect.stringMatching(/^2 The parents form a cycle \(line 2, line 3\)/),
      expect.stringMatching(/^4 The parent "x" is neither/),
      expect.stringMatching(/^5 The id "c" is on line 4 too/),
      expect.stringMatching(/^6 properties.size: "big" is not a number/),
    ]);
    expect(await site.seq()).toBe(0);
  });

  it('checks beforehand what the tree would refuse halfway', async () => {
    const site = await givenSite(backend, { ...LANGUAGES, nodeTypes: { Leaf: { children: [] } } });
    await site.import(`${FRUIT}5,,Nuts`);
    await site.import('id,title\n5,Nüsse', { dim: 'language:de' });
    const refused = (rows: string, message: RegExp, options = {}) =>
      site.refuses(
        'invalid_file',
        () => site.import(`id,parent,title,type\nok,,Fine,\n${rows}`, { update: true, ...options }),
        message,
      );
    await refused('1,3,Fruit,', /cycle .* with folders of the tree/);
    await refused('x,2,Boskop,', /line 3: \/fruit\/apples is not visible at language:de/, { dim: 'language:de' });
    await refused('5,1,Nuts,', /line 3: \/fruit is not visible at language:de/);
    await refused('x,,X,Leaf\ny,x,Y,', /line 4: A folder of type Leaf cannot hold/);
    await refused('2,1,Apples,Leaf', /line 3: A folder of type Leaf cannot hold/);
    await refused(`x,,${'x'.repeat(1001)},`, /line 3: .*limit is 1000/);
    const chain = (length: number) =>
      numbers(length)
        .map((id, at) => `${id},${at ? `n${at - 1}` : ''},T,`)
        .join('\n');
    await refused(chain(129), /line 131: .*depth is 129/);
    await refused(`${chain(127)}\n2,n126,Apples,`, /depth that this would reach is 129/);
  });

  it('stops between batches when it is cancelled', async () => {
    const site = await givenSite(backend);
    const stop = new AbortController();
    const files = [{ name: 'list', content: [Buffer.from(numbers(2500).join('\n'))] }];
    const onProgress = ({ phase, done }: { phase?: string; done: number }) =>
      phase === 'writing' && done > 0 && stop.abort();
    await expect(site.app.transfer.import(tester, files, {}, { signal: stop.signal, onProgress })).rejects.toThrow(
      'aborted',
    );
    const { created, unchanged } = await site.app.transfer.import(tester, files);
    expect([created > 0, unchanged > 0, created + unchanged]).toEqual([true, true, 2500]);
  });
});
