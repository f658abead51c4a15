import { DateTime } from 'luxon';
import { expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { isInRange, parseRange } from '../../src/schema/date-range.ts';
import { checkTree } from '../../src/tree/maintenance/check.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers } from '../support/tree.ts';

const settings = {
  ...LANGUAGES,
  nodeTypes: {
    Album: {
      superTypes: ['Folder'],
      children: ['Album'],
      properties: {
        color: { type: 'keyword', enum: ['red', 'blue'], default: 'red' },
        shot: { type: 'date', shared: true },
        due: { type: 'date', range: 'now/P2W' },
        stars: { type: 'number', min: 1, max: 5 },
        code: { type: 'text', minLength: 2, maxLength: 3, pattern: '^[A-Z]+$' },
        tags: { type: 'keyword', list: true },
        done: { type: 'boolean' },
        see: { type: 'reference' },
      },
    },
    Wedding: { superTypes: ['Album'], properties: { couple: { type: 'text', required: true, shared: true } } },
    Shoot: { filing: '/Archive/{shot:year}/{shot:month}', properties: { shot: { type: 'date', shared: true } } },
  },
} satisfies SettingsInput;

it.each([
  ['now/P2W', '2026-03-10', true],
  ['now/P2W', '2026-03-09', false],
  ['now/P2W', '2026-03-10T11:00:00Z', false],
  ['now/P2W', '2026-03-24', true],
  ['now/P2W', '2026-03-25', false],
  ['P1Y/now', '2025-03-10', true],
  ['P1Y/now', '2025-03-09', false],
  ['../2020-01-31', '2020-01-31T23:00:00Z', true],
  ['2020-01-01/..', '2019-12-31T23:30:00-02:00', true],
])('at noon on 10 March 2026, %s holds %s: %s', (range, date, isIn) => {
  expect(isInRange(date, parseRange(range, DateTime.utc(2026, 3, 10, 12)) ?? [0, 0])).toBe(isIn);
});

forEachBackend((backend) => {
  it('checks each value against its declaration', async () => {
    const tree = await givenTree(backend, settings, '/Target');
    const album = (properties: object) => tree.create({ title: 'A', type: 'Album', properties: properties as never });
    const faults = {
      color: 'green',
      shot: '2026-02-30',
      due: '2020-01-01',
      stars: 6,
      code: 'abc',
      tags: 'one',
      done: 'yes',
      see: '/gone',
      other: 1,
      title: 'x',
    };
    for (const [key, value] of Object.entries(faults))
      await tree.refuses('invalid_property', () => album({ [key]: value }), `properties.${key}`);
    await tree.refuses('invalid_property', () => tree.create({ title: 'W', type: 'Wedding' }), 'requires it');

    const valid = {
      shot: '2026-02-28',
      due: DateTime.utc().toISODate(),
      stars: 5,
      code: 'AB',
      tags: ['x'],
      done: false,
    };
    expect((await album({ ...valid, see: '/target' })).value.properties).toEqual({
      ...valid,
      color: 'red',
      see: (await tree.get('/target')).id,
    });
    expect((await tree.update('/a', { resetProperties: true, properties: { stars: 1 } })).value.properties).toEqual({
      color: 'red',
      stars: 1,
    });
  });

  it('keeps any key and value of a plain folder as given, within the limits', async () => {
    const tree = await givenTree(backend, {}, '/a');
    const properties = JSON.parse(
      '{"a.b":1,"$set":{"$gt":null,"__proto__":[1.5e300]},"constructor":"c","ü":["\\u0000"]}',
    );
    await tree.update('/a', { properties });
    expect(JSON.stringify((await tree.get('/a')).properties)).toBe(JSON.stringify(properties));
    const set = (json: string) => () => tree.update('/a', { properties: JSON.parse(json) });
    await tree.refuses('invalid_property', set('{"__proto__":1}'));
    await tree.refuses('invalid_property', set('{"huge":1e999}'));
    await tree.refuses('limit_exceeded', set(`{"deep":${'['.repeat(50_000)}${']'.repeat(50_000)}}`), 'limit is 32');
    await tree.refuses('limit_exceeded', set(`{"big":"${'x'.repeat(300_000)}"}`));
    await tree.refuses(
      'limit_exceeded',
      set(JSON.stringify(Object.fromEntries(numbers(257).map((key) => [key, 1])))),
      'limit is 256',
    );
  });

  it('shares a shared property without making a variant', async () => {
    const en = await givenTree(backend, settings);
    await en.at('de').create({ title: 'W', type: 'Wedding', properties: { couple: 'A & B' } });
    await en.at('de_CH').update('/w', { properties: { couple: 'A & C' } });
    expect((await en.variants('/w')).items).toMatchObject([
      { dim: { language: 'de' }, properties: { couple: 'A & C' } },
    ]);
    expect((await en.update('/w', { title: 'Wedding' })).value.properties).toEqual({ color: 'red', couple: 'A & C' });
    await en.refuses('invalid_property', () => en.update('/w', { properties: { couple: null } }), 'requires it');
  });

  it('checks allowed children on create, move, copy, restore and change of type', async () => {
    const tree = await givenTree(backend, settings, '/Plain/Child');
    await tree.create({ title: 'Album', type: 'Album' });
    await tree.create({ title: 'Sub', type: 'Wedding', parent: '/album', properties: { couple: 'x' } });
    const { trashId } = (await tree.delete((await tree.create({ title: 'Gone' })).value.id)).value;
    for (const write of [
      () => tree.create({ title: 'New', parent: '/album' }),
      () => tree.move('/plain', { parent: '/album' }),
      () => tree.copy('/plain', { parent: '/album' }),
      () => tree.restore(trashId, { parent: '/album' }),
      () => tree.update('/album/sub', { type: 'Folder' }),
      () => tree.update('/plain', { type: 'Album' }),
    ]) {
      await tree.refuses('type_not_allowed', write, 'Album');
    }
  });

  it('carries values over to another type, and drops none in silence', async () => {
    const en = await givenTree(backend, settings);
    await en.create({ title: 'A', properties: { shot: '2026-01-01', extra: 1 } });
    await en.at('de').update('/a', { title: 'A', properties: { shot: '2026-01-02' } });
    await en.refuses(
      'invalid_property',
      () => en.update('/a', { type: 'Album', properties: { extra: null } }),
      'different values',
    );
    await en.refuses(
      'invalid_property',
      () => en.update('/a', { type: 'Album', properties: { shot: '2026-01-03' } }),
      'properties.extra',
    );
    await en.update('/a', { type: 'Album', properties: { extra: null, shot: '2026-01-03' } });
    await en.update('/a', { type: 'Folder' });
    expect((await en.at('de').get('/a')).properties).toEqual({ color: 'red', shot: '2026-01-03' });
    await en.expectSound();
  });

  it('files by a property, and makes each level once under parallel writes', async () => {
    const en = await givenTree(backend, settings, '/Inbox');
    await Promise.all(
      numbers(20).map((title, n) =>
        en.at(n % 2 ? 'de' : 'en').create({ title, type: 'Shoot', properties: { shot: '2026-05-31T23:30:00-05:00' } }),
      ),
    );
    expect([await en.titles('/archive'), await en.titles('/archive/2026')]).toEqual([['2026'], ['05']]);
    expect(await en.at('de').titles('/archive/2026/05')).toHaveLength(10);

    expect((await en.create({ title: 'Undated', type: 'Shoot', parent: '/inbox' })).value.path).toBe('/inbox/undated');
    expect((await en.update('/inbox/undated', { properties: { shot: '2025-12-01' } })).value.path).toBe(
      '/archive/2025/12/undated',
    );
    await en.move('/archive/2025/12/undated', { parent: '/inbox' });
    expect((await en.update('/inbox/undated', { title: 'Stays' })).value.path).toBe('/inbox/undated');
  });

  it('keeps a reference to a folder that is gone, and lists it in the check', async () => {
    const tree = await givenTree(backend, settings, '/Target');
    const { properties } = (await tree.create({ title: 'A', type: 'Album', properties: { see: '/target' } })).value;
    await tree.delete('/target');
    expect((await tree.update('/a', { properties: { stars: 2 } })).value.properties.see).toBe(properties.see);
    expect(await checkTree(tree.app.tree)).toMatchObject({ ok: true, danglingReferences: [{ path: '/a' }] });
  });
});
