import { randomUUID } from 'node:crypto';
import type { Client, Input } from '../../src/client/index.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { LANGUAGES } from '../support/backends.ts';

const under = '/shop/fruit';

export const GUARDED = {
  ...LANGUAGES,
  roles: {
    guest: {},
    reader: { grants: [{ actions: ['read'], under }] },
    browser: { grants: [{ actions: ['browse'], under }] },
    english: { grants: [{ actions: ['read'], under, points: [{ language: 'en' }] }] },
    translator: {
      inherits: ['reader'],
      grants: [{ actions: ['write'], under, points: [{ language: 'de' }, { language: 'de_CH' }] }],
    },
    editor: { inherits: ['reader'], grants: [{ actions: ['write'], under }] },
  },
} satisfies SettingsInput;

/** Every text outside `/shop/fruit` matches the first, and every German title the second. */
export const SECRET = /zz(?:folder|ref|ext|color)/i;
export const GERMAN = /qqtitel/i;

export type Place = Awaited<ReturnType<typeof plant>>;

/** A translated folder with a ref, a property, a child and a trashed child. */
export async function plant(admin: Client, parent: string, mark: string) {
  const key = randomUUID().slice(0, 8);
  const [ref, externalId] = [`${mark}ref-${key}`, `${mark}ext-${key}`];
  const german = { op: 'update', dim: 'language:de' } as const;
  const operations: Input<'batch'>['operations'] = [
    { op: 'create', parent, title: `${mark}folder apples ${key}`, externalId, properties: { color: `${mark}color` } },
    { op: 'create', parent: '$0', title: `${mark}folder child` },
    { op: 'create', parent: '$0', title: `${mark}folder trashed` },
    { ...german, folder: '$0', title: `${mark}folder qqtitel ${key}` },
    { op: 'associate', folder: '$0', ref },
    { op: 'associate', folder: '$0', ref: 'common' },
    { op: 'delete', folder: '$2' },
  ];
  const [folder, child, trashed] = (await admin.batch({ operations })).results;
  if (!folder || !('id' in folder) || !child || !('id' in child) || !trashed || !('id' in trashed)) {
    throw new Error('The batch made no folders.');
  }
  const { id, path, titlePath, url } = folder;
  const { id: fileId } = await admin.uploadFile({ folder: id, title: `${mark}folder.txt`, file: `${mark}folder text` });
  return { id, fileId, path, titlePath, url: `${url}`, externalId, ref, trashId: trashed.id, childId: child.id };
}

/** Names a folder that was never there, in the form of a secret one. */
export function nowhere(): Place {
  const [id, trashId, childId] = [randomUUID(), randomUUID(), randomUUID()];
  const names = { path: '/shop/none', titlePath: '/Shop/None', url: '/en/shop/none' };
  return { id, fileId: randomUUID(), trashId, childId, ...names, externalId: 'no-such-id', ref: 'no-such-ref' };
}

export async function plantTop(admin: Client) {
  await admin.ensureFolder({ titlePath: '/Shop/Fruit' });
  await admin.adoptFolder({ folder: '/shop', dim: 'language:de', from: 'language:en', recursive: true });
}
