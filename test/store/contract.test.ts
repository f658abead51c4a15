import { expect, it } from 'vitest';
import { openStore } from '../../src/store/open-store.ts';
import type { Commit, Store } from '../../src/tree/db/store.ts';
import { externalKey, siblingKey } from '../../src/tree/model/lookup-keys.ts';
import type { Change, Folder } from '../../src/tree/model/model.ts';
import { forEachBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';

const folder = (id: string, parentId: string | null, position = id, key = ''): Folder => ({
  id,
  parentId,
  position,
  name: id,
  type: 'Folder',
  externalId: null,
  version: 1,
  height: 0,
  variants: [{ key, title: id, slug: id, properties: {} }],
  shared: {},
  associationCount: 0,
  formerAddresses: [],
  createdAt: '2026-01-01T00:00:00.000Z',
  updatedAt: '2026-01-01T00:00:00.000Z',
});
const change = (seq: number, folderId: string, at = '2026-01-01'): Change => ({
  seq,
  at,
  actor: 'a',
  kind: 'updated',
  folderId,
  fields: [],
});
const ids = (folders: Folder[]) => folders.map(({ id }) => id);
const NOTHING = { inserted: [], replaced: [], purged: [], associated: [], dissociated: [], records: [], changes: [] };

function commit(store: Store, writes: Partial<Commit>) {
  return store.write(async ({ head }) => ({
    ...NOTHING,
    ...writes,
    head: { seq: head.seq + (writes.changes?.length ?? 0), commitId: crypto.randomUUID(), settingsId: '' },
  }));
}

async function open(installation: Installation) {
  const store = await openStore({
    mongoUrl: installation.env.MONGO_URL,
    dataDir: installation.env.FOLDEX_DATA_DIR ?? '',
  });
  installation.beforeDrop(() => store.close());
  return store;
}

forEachBackend((backend) => {
  it('gives back a folder as it was written, and finds it by its current keys alone', async () => {
    const store = await open(backend.install());
    const first: Folder = {
      ...folder('a', null),
      externalId: '$x."\\',
      shared: { 'a.b': { $gt: [1, null, '\0'] } },
      variants: [
        { key: 'language:de', title: '📁 Ä', slug: 's', slugFixed: true, identifier: 'i', properties: { n: 0.1 } },
      ],
      formerAddresses: [{ parentId: null, key: '', slug: 'old' }],
    };
    await commit(store, { inserted: [first, folder('b', null)] });
    expect(
      await store.read((snapshot) => snapshot.find([externalKey('$x."\\'), siblingKey(null, '📁 ä')])),
    ).toStrictEqual([first]);
    await commit(store, { replaced: [folder('a', 'b')], purged: ['b'] });
    await store.read(async (snapshot) => {
      expect(await snapshot.find([externalKey('$x."\\'), siblingKey(null, 'a'), siblingKey(null, 'b')])).toEqual([]);
      expect(await snapshot.folders(['a', 'b'])).toStrictEqual([folder('a', 'b')]);
    });
  });

  it('reads children, ancestors and ranges of ids', async () => {
    const store = await open(backend.install());
    await commit(store, {
      inserted: [
        folder('p', null),
        folder('q', null),
        folder('p1', 'p', 'a'),
        folder('p2', 'p', 'Z', 'de'),
        folder('q1', 'q'),
        folder('x', 'q1'),
      ],
    });
    await store.read(async (snapshot) => {
      const children = async (query: object) =>
        ids(await snapshot.children({ parentIds: ['q', 'p'], limit: 9, ...query }));
      expect(await children({})).toEqual(['p2', 'p1', 'q1']);
      expect(await children({ after: { parentId: 'p', position: 'Z' } })).toEqual(['p1', 'q1']);
      expect(await children({ after: { parentId: 'q', position: 'z' }, descending: true, limit: 2 })).toEqual([
        'q1',
        'p1',
      ]);
      expect(await children({ keys: ['de'] })).toEqual(['p2']);
      expect(await children({ parentIds: [null] })).toEqual(['p', 'q']);
      expect([
        await snapshot.countChildren('p'),
        await snapshot.countChildren('p', ['']),
        await snapshot.countChildren('x'),
      ]).toEqual([2, 1, 0]);
      expect(await snapshot.parentsAmong(['p', 'q', 'x'], ['de'])).toEqual(['p']);
      expect(ids(await snapshot.withAncestors(['x', 'q1', 'gone'])).sort()).toEqual(['q', 'q1', 'x']);
      expect(ids(await snapshot.scan('p1', 2))).toEqual(['p2', 'q']);
      expect(await snapshot.idRanges(4)).toEqual([
        { after: '', count: 4 },
        { after: 'q', count: 2 },
      ]);
    });
  });

  it('pages associations by folder and by ref', async () => {
    const store = await open(backend.install());
    const [a1, a2, b1] = [
      { folderId: 'a', ref: '1', key: null },
      { folderId: 'a', ref: '2', key: '' },
      { folderId: 'b', ref: '1', key: 'de' },
    ] as const;
    await commit(store, { associated: [b1, a2, a1, { ...a1, key: 'gone' }] });
    await commit(store, { dissociated: [{ ...a1, key: 'gone' }] });
    await store.read(async (snapshot) => {
      expect(await snapshot.associations({ folderIds: ['a', 'b'], after: a1 })).toEqual([a2, b1]);
      expect(await snapshot.associations({ folderIds: ['a'], limit: 1 })).toEqual([a1]);
      expect(await snapshot.associations({ ref: '1', after: a1 })).toEqual([b1]);
    });
  });

  it('keeps the journal in order, by folder too, and trims only what is old and passed', async () => {
    const store = await open(backend.install());
    const changes = Array.from({ length: 600 }, (_, index) => change(index + 1, index % 290 ? 'other' : 'rare'));
    await commit(store, { changes });
    await commit(store, { changes: [change(601, 'rare', '2026-06-01')] });
    expect(await store.read((snapshot) => snapshot.changes(245, 10))).toEqual(changes.slice(245, 255));
    const rare = () => store.read(async (snapshot) => (await snapshot.changes(1, 9, 'rare')).map(({ seq }) => seq));
    expect(await rare()).toEqual([291, 581, 601]);
    await store.trimJournal(550, '2027');
    expect(await rare()).toEqual([581, 601]);
    await store.trimJournal(601, '2026-03');
    expect(await store.read(async ({ head }) => head)).toMatchObject({ seq: 601, trimmedSeq: 600 });
  });

  it('shows a snapshot nothing that commits after it', async () => {
    const store = await open(backend.install());
    await commit(store, { inserted: [folder('a', null)] });
    await store.read(async (snapshot) => {
      await commit(store, {
        inserted: [folder('b', null)],
        purged: ['a'],
        records: [{ kind: 'k', id: 'i', value: 1 }],
      });
      expect([ids(await snapshot.scan('', 9)), await snapshot.record('k', 'i')]).toEqual([['a'], undefined]);
    });
    expect(await store.records.get('k', 'i')).toBe(1);
  });

  it('writes nothing of a commit that fails', async () => {
    const store = await open(backend.install());
    const link = { folderId: 'a', ref: 'r', key: null };
    await expect(commit(store, { inserted: [folder('a', null)], associated: [link, link] })).rejects.toThrow();
    await commit(store, { inserted: [folder('b', null)] });
    expect(ids(await store.read((snapshot) => snapshot.scan('', 9)))).toEqual(['b']);
  });

  it('loses no update of several clients that start together', async () => {
    const installation = backend.install();
    const stores = await Promise.all([0, 1, 2, 3].map(() => open(installation)));
    const count = async (store: Store) => {
      for (let n = 0; n < 10; n++) {
        await store.records.update<number>('count', 'plain', (value = 0) => value + 1);
        await store.write(async (snapshot) => ({
          ...NOTHING,
          head: { seq: 0, commitId: crypto.randomUUID(), settingsId: '' },
          records: [
            { kind: 'count', id: 'written', value: Number((await snapshot.record('count', 'written')) ?? 0) + 1 },
          ],
        }));
      }
    };
    await Promise.all(stores.map(count));
    expect(await stores[0]?.records.list('count')).toEqual([
      { id: 'plain', value: 40 },
      { id: 'written', value: 40 },
    ]);
    expect(new Set(await Promise.all(stores.map((store) => store.read(async ({ head }) => head.storeId)))).size).toBe(
      1,
    );
  });

  it('lists and deletes records of one kind', async () => {
    const { records } = await open(backend.install());
    for (const [kind, id] of [
      ['k', 'a'],
      ['k', 'b/"'],
      ['k', 'c'],
      ['k-2', 'a'],
      ['k0', 'a'],
    ] as const)
      await records.update(kind, id, () => ({ id }));
    await records.update('k', 'c', () => undefined);
    expect((await records.list('k', { descending: true })).map(({ id }) => id)).toEqual(['b/"', 'a']);
    expect(await records.list('k', { after: 'a', before: 'z', limit: 1 })).toEqual([
      { id: 'b/"', value: { id: 'b/"' } },
    ]);
  });
});
