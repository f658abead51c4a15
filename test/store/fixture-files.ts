import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'libsql';
import { BSON, type Document, type IndexDescription, MongoClient } from 'mongodb';
import type { BackendName, Installation } from '../support/installation.ts';

type Dump = Record<string, { indexes: IndexDescription[]; documents: Document[] }>;

/** The store of one back end in one format, and the file of what it answered when it was made. */
export function fixtureFiles(format: number, backend: BackendName) {
  const file = (name: string) => fileURLToPath(new URL(`fixtures/format-${format}-${name}`, import.meta.url));
  const store = backend === 'embedded' ? 'sqlite' : 'mongodb';
  return { store: file(`${store}.${backend === 'embedded' ? 'db' : 'ejson'}`), facts: file(`${store}-facts.json`) };
}

/** An embedded store's bytes lie beside it. Those of MongoDB are in its dump. */
const storageOf = (file: string) => file.replace(/\.db$/, '-files');

export async function saveStore({ env }: Installation, file: string) {
  if (!env.MONGO_URL) {
    const db = new Database(join(env.FOLDEX_DATA_DIR ?? '', 'store.db'));
    db.prepare('VACUUM INTO ?').run([file]);
    db.close();
    cpSync(join(env.FOLDEX_DATA_DIR ?? '', 'files'), storageOf(file), { recursive: true });
    return;
  }
  const client = new MongoClient(env.MONGO_URL);
  const dump: Dump = {};
  for (const collection of await client.db().collections()) {
    const indexes = (await collection.indexes()) as IndexDescription[];
    dump[collection.collectionName] = { indexes, documents: await collection.find().toArray() };
  }
  await client.close();
  writeFileSync(file, `${BSON.EJSON.stringify(dump, { relaxed: false })}\n`, { flag: 'wx' });
}

export async function loadStore({ env }: Installation, file: string) {
  if (!env.MONGO_URL) {
    mkdirSync(env.FOLDEX_DATA_DIR ?? '');
    copyFileSync(file, join(env.FOLDEX_DATA_DIR ?? '', 'store.db'));
    if (existsSync(storageOf(file)))
      cpSync(storageOf(file), join(env.FOLDEX_DATA_DIR ?? '', 'files'), { recursive: true });
    return;
  }
  const client = new MongoClient(env.MONGO_URL);
  for (const [name, { indexes, documents }] of Object.entries<Dump[string]>(
    BSON.EJSON.parse(readFileSync(file, 'utf8')),
  )) {
    await client.db().collection(name).createIndexes(indexes);
    if (documents.length > 0) await client.db().collection(name).insertMany(documents);
  }
  await client.close();
}
