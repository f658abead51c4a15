import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FoldexError } from '../../../src/common/errors.ts';
import { viewerOf } from '../../../src/tree/permissions/viewer.ts';
import { forEachBackend, LANGUAGES } from '../../support/backends.ts';
import { propertyRuns } from '../../support/property-runs.ts';
import { givenTree, type TestTree, tester } from '../../support/tree.ts';
import { type Key, type Language, type Node, POINTS, pathOf, Refusal, TreeModel } from './tree-model.ts';

const WEIGHTS = {
  create: 5,
  ensure: 3,
  retitle: 5,
  rename: 1,
  color: 1,
  move: 3,
  copy: 1,
  adopt: 2,
  delete: 2,
  removeVariant: 3,
  restore: 3,
  purge: 1,
  associate: 2,
  dissociate: 1,
  dissociateEverywhere: 1,
  batch: 1,
  schedule: 3,
  merge: 3,
};
type Kind = keyof typeof WEIGHTS;

/** The first three hide. */
const SCHEDULES = [
  { hidden: true },
  { from: '2999-01-01' },
  { until: '2001-01-01' },
  { from: '2001-01-01', until: '2999-01-01' },
  {},
];

const title = fc.constantFrom('Oak', 'OAK', 'Elm', 'Fir', 'Ash', 'Yew');
const step = fc.record({
  kind: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind) as Kind[])),
  at: fc.constantFrom<Key>('en', 'en', 'de', 'de', 'de_CH', 'none'),
  language: fc.constantFrom(...POINTS),
  title,
  titles: fc.array(title, { minLength: 1, maxLength: 3 }),
  name: fc.constantFrom('oak', 'b', 'c', 'd', 'e', 'f'),
  ref: fc.constantFrom('r1', 'r2'),
  flag: fc.boolean(),
  picks: fc.tuple(fc.nat(999), fc.nat(999), fc.nat(999)),
});
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** The same step for the model and for the real tree, or nothing when there is nothing to apply it to. */
function plan(model: TreeModel, root: TestTree, { kind, at, language, title, titles, name, ref, flag, picks }: Step) {
  const pick = <T>(items: T[], index: 0 | 1 | 2) => items[picks[index] % items.length];
  const tree = root.at(at);
  const node = pick(model.nodes, 0) as Node;
  const target = pick([model.top, ...model.nodes], 1) as Node;
  const sibling = flag ? pick(target.children, 2) : undefined;
  const [path, parent, before] = [node && pathOf(node), pathOf(target) || null, sibling && pathOf(sibling)];
  const entry = pick(model.trash, 2) as TreeModel['trash'][number];
  const entries = model.trash.length;
  const noteEntry = (id: string) => Object.assign(model.trash[entries] ?? {}, { id });
  const to = at === 'none' ? 'de_CH' : at;
  const elsewhere = flag && entry && 'parent' in entry ? target : undefined;
  const needsEntry = kind === 'restore' || kind === 'purge';
  if (needsEntry ? !entry : !node && kind !== 'create' && kind !== 'ensure') return undefined;
  if (kind === 'merge' && target === model.top) return undefined;
  if (kind === 'copy' && model.nodes.length > 40) return undefined;

  const restore = async () => {
    const { folder } = (await tree.restore(entry.id ?? '', elsewhere && { parent })).value;
    if ('parent' in entry) await tree.move(folder.id, { parent: folder.parentId });
  };
  const purge = () => {
    model.trash = model.trash.filter(
      (other) => other !== entry && !('key' in other && !model.nodes.includes(other.node)),
    );
  };
  const plans: Record<Kind, [() => unknown, () => Promise<unknown>]> = {
    create: [() => model.create(target, at, name, title, sibling), () => tree.create({ parent, name, title, before })],
    ensure: [() => model.ensure(language, titles), () => root.at(language).ensure({ titlePath: titles.join('/') })],
    retitle: [() => model.edit(node, at, { title }), () => tree.update(path, { title })],
    rename: [() => model.rename(node, name), () => tree.update(path, { name })],
    color: [() => model.edit(node, at, { color: name }), () => tree.update(path, { properties: { color: name } })],
    move: [() => model.move(node, target, sibling), () => tree.move(path, { parent, before })],
    copy: [() => model.copy(node, target, name), () => tree.finished(tree.copy(path, { parent, name }))],
    adopt: [
      () => model.adopt(node, language, to, flag),
      () => tree.finished(root.at(to).adopt(path, { from: { language }, recursive: flag })),
    ],
    delete: [
      () => model.delete(node, flag),
      async () => noteEntry((await tree.delete(path, { recursive: flag })).value.trashId),
    ],
    removeVariant: [
      () => model.removeVariant(node, at, flag),
      async () => noteEntry((await tree.finished(tree.removeVariant(path, { recursive: flag }))).trashId),
    ],
    restore: [() => model.restore(entry, elsewhere), restore],
    purge: [purge, () => tree.finished(tree.purge(entry.id ?? ''))],
    associate: [
      () => model.associate(node, flag ? at : undefined, ref),
      () => (flag ? tree : root).associate(path, ref),
    ],
    dissociate: [() => model.dissociate(node, ref), () => root.dissociate(path, ref)],
    dissociateEverywhere: [() => model.dissociateEverywhere(ref), () => root.dissociateEverywhere(ref)],
    schedule: [
      () => model.schedule(node, flag ? at : 'none', picks[2] % SCHEDULES.length < 3),
      () => (flag ? tree : root).schedule(path, SCHEDULES[picks[2] % SCHEDULES.length]),
    ],
    merge: [
      () => model.merge(node, target),
      async () => noteEntry(`${(await tree.finished(tree.merge(path, { into: `${parent}` }))).trashId}`),
    ],
    batch: [
      () => model.move(node, model.create(target, at, name, title)),
      () =>
        tree.batch({
          operations: [
            { op: 'create', parent, name, title },
            { op: 'move', folder: path, parent: '$0' },
          ],
        }),
    ],
  };
  return plans[kind];
}

async function outcomeOf(run: () => unknown) {
  try {
    await run();
    return 'done';
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    if (error instanceof FoldexError) return error.code;
    throw error;
  }
}

async function expectSame(model: TreeModel, root: TestTree, language: Language) {
  const tree = root.at(language);
  const folders = await tree.all();
  const counts = new Map<string, number | undefined>();
  for await (const { folder } of tree.subtree(null, { counts: true })) counts.set(folder.id, folder.refCount);
  const views = folders.map(async ({ id, path, titlePath, properties, hasChildren, live }) => ({
    path,
    titlePath,
    color: properties.color,
    refs: await tree.refs(id),
    hasChildren,
    live,
    refCount: counts.get(id),
  }));
  const expected = model.view(language, root.view === 'live');
  expect(await Promise.all(views)).toEqual(expected);

  const search = async (query: object) =>
    (await root.app.search.search(viewerOf(tester, root.view), tree.dim, { limit: 1000, ...query })).items;
  const byPath = (a: { path: string }, b: { path: string }) => (a.path < b.path ? -1 : 1);
  const paths = (items: { path: string }[]) => items.map(({ path }) => path).sort();
  expect((await root.app.search.search(viewerOf(tester, root.view), tree.dim, { limit: 1 })).total).toBe(
    expected.length,
  );
  expect((await search({})).sort(byPath)).toMatchObject(folders.sort(byPath));
  expect(paths(await search({ association: 'r1' }))).toEqual(paths(expected.filter(({ refs }) => refs.includes('r1'))));
  expect(paths(await search({ q: 'oak' }))).toEqual(
    paths(expected.filter(({ titlePath, color }) => /oak/i.test(`${titlePath} ${color}`))),
  );
  for (const { path } of folders.slice(0, 2)) {
    expect(paths(await search({ under: path }))).toEqual(
      paths(expected.filter((other) => other.path.startsWith(`${path}/`))),
    );
  }
}

forEachBackend((backend) => {
  it('agrees with a plain model on every outcome, and on tree and search at every point', async () => {
    const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 120, size: 'max' }), async (steps) => {
      const root = await givenTree(backend, LANGUAGES);
      let model = new TreeModel();
      for (const [index, next] of steps.entries()) {
        const attempt = model.clone();
        const [inModel, inTree] = plan(attempt, root, next) ?? [];
        if (inModel && inTree) {
          const expected = await outcomeOf(inModel);
          expect(await outcomeOf(inTree), `step ${index}: ${next.kind}`).toBe(expected);
          if (expected === 'done') model = attempt;
        }
        if (index % 20 !== 19 && index < steps.length - 1) continue;
        expect(await root.app.indexer.catchUp(await root.seq())).toBe(true);
        for (const language of POINTS) for (const tree of [root, root.live()]) await expectSame(model, tree, language);
      }
      await root.expectSound();
      await root.app.close();
    });
    await fc.assert(property, propertyRuns(backend.name === 'embedded' ? 25 : 4));
  });
});
