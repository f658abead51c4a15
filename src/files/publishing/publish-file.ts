import { hash as digestOf } from 'node:crypto';
import type { Readable } from 'node:stream';
import { putObject } from '../../blobs/objects.ts';
import type { Storage } from '../../blobs/storage.ts';
import type { Transaction } from '../../tree/db/transaction.ts';
import { PUBLICATION, type Publication } from '../../tree/model/file.ts';
import type { Folder } from '../../tree/model/model.ts';
import { SYSTEM } from '../context.ts';
import { splitExtension } from '../names.ts';
import type { ReadingParts } from '../reading/reading-job.ts';
import type { Address, Publishing } from './addresses.ts';

/** The record kind that says, by its key, what an object of the target holds and which files need it. */
const OBJECT = 'published-object';

interface Claim {
  readonly content: string;
  readonly fileIds: readonly string[];
}

interface PublicObject {
  readonly key: string;
  /** Names the bytes: a hash, or a hash with a rendition's name. */
  readonly content: string;
  readonly mediaType: string;
  open(): Promise<Readable>;
}

export interface Site {
  readonly parts: ReadingParts;
  readonly publish: Publishing;
  /** Missing when the URLs point at the storage itself. */
  readonly target: Storage | undefined;
  addressOf(hash: string, title: string): Address;
}

/**
 * Makes the target hold a file as it is now; without `node`, no longer. The objects are recorded before they are
 * written and forgotten after they are deleted, so a repeat after a crash leaves none behind. With `repair`, objects
 * that the target has lost are written again.
 */
export async function publishFile(site: Site, id: string, node: Folder | undefined, repair: boolean): Promise<void> {
  const { tree, log } = site.parts.context;
  const { target, publish } = site;
  const before = await tree.read((reader) => reader.record<Publication>(PUBLICATION, id));
  if (!node && (!before || !publish.unpublish)) return;
  const variants = (node?.variants ?? []).flatMap(({ key, title, file }) =>
    file ? [{ key, hash: file.hash, address: site.addressOf(file.hash, title) }] : [],
  );
  const wanted = node && target ? await objectsOf(site, node) : [];
  const digest = digestOf('sha256', JSON.stringify([publish, variants, wanted]), 'base64url');
  const isCurrent = before?.digest === digest;
  if (isCurrent && !repair) return;

  const { value: claimed } = await tree.write(SYSTEM, (tx) => claim(tx, id, wanted));
  for (const { key, mediaType, open } of claimed) {
    if (!target || (isCurrent && (await target.stat(key)))) continue;
    await putObject(target, key, await open(), { mediaType, acl: publish.acl ?? undefined });
  }
  const keys = claimed.map(({ key }) => key);
  const obsolete = before?.objects.filter((key) => !keys.includes(key)) ?? [];
  for (const key of publish.unpublish ? obsolete : []) {
    const holder = await tree.store.records.get<Claim>(OBJECT, key);
    if (holder?.fileIds.every((other) => other === id)) await target?.delete(key);
  }

  const served = variants.filter(
    ({ hash, address }) => !target || claimed.some(({ key, content }) => key === address.key && content === hash),
  );
  if (served.length < variants.length)
    log.warn(
      { file: id },
      'A file is not published, since other bytes have its address. Put {hash} in media.publish.pattern',
    );
  const urls = served.map(({ key, hash, address }) => ({ key, hash, url: address.url }));
  await tree.write(SYSTEM, (tx) => settle(tx, id, obsolete, node && { variants: urls, objects: keys, digest }));
}

/** Each variant's original, and its eager renditions beside it. */
async function objectsOf({ parts: { context, renditions }, addressOf }: Site, node: Folder): Promise<PublicObject[]> {
  const blobs = await context.blobs();
  const objects: PublicObject[] = [];
  for (const { title, file } of node.variants) {
    if (!file) continue;
    const { hash, mediaType } = file;
    const { key } = addressOf(hash, title);
    objects.push({ key, content: hash, mediaType, open: () => blobs.read(hash) });
    const bytes = { ...file, name: title };
    for (const rendition of await renditions.keysOf(bytes, { eager: true })) {
      objects.push({
        key: `${splitExtension(key)[0]}-${rendition.preset}.${rendition.extension}`,
        content: `${hash}/${rendition.name}`,
        mediaType: rendition.mediaType,
        open: () => renditions.open(bytes, rendition),
      });
    }
  }
  return objects.filter(({ key }, index) => objects.findIndex((other) => other.key === key) === index);
}

/** Takes the keys that are free, this file's own, or hold the same bytes, and resolves to those objects. */
async function claim(tx: Transaction, id: string, wanted: PublicObject[]): Promise<PublicObject[]> {
  const claimed: PublicObject[] = [];
  for (const object of wanted) {
    const held = await tx.record<Claim>(OBJECT, object.key);
    const others = held?.fileIds.filter((other) => other !== id) ?? [];
    // Two files with the same bytes and name may have other crops; the first one's renditions then stand for both.
    if (others.length > 0 && held?.content !== object.content) continue;
    tx.setRecord(OBJECT, object.key, { content: object.content, fileIds: [...others, id] } satisfies Claim);
    claimed.push(object);
  }
  const { variants = [], objects = [] } = (await tx.record<Publication>(PUBLICATION, id)) ?? {};
  const all = [...new Set([...objects, ...claimed.map(({ key }) => key)])];
  tx.setRecord(PUBLICATION, id, { variants, objects: all } satisfies Publication);
  return claimed;
}

/** Gives up the obsolete keys, records the publication, and tells the journal of the URLs that changed. */
async function settle(tx: Transaction, id: string, obsolete: string[], after: Publication | undefined): Promise<void> {
  for (const key of obsolete) {
    const held = await tx.record<Claim>(OBJECT, key);
    const fileIds = held?.fileIds.filter((other) => other !== id) ?? [];
    tx.setRecord(OBJECT, key, fileIds.length > 0 ? { ...held, fileIds } : undefined);
  }
  const before = await tx.record<Publication>(PUBLICATION, id);
  tx.setRecord(PUBLICATION, id, after);
  const node = (await tx.lineage(id))?.folder;
  const fields = (node?.variants ?? []).flatMap(({ key }) => {
    const [from = null, to = null] = [before, after].map((at) => at?.variants.find((other) => other.key === key)?.url);
    return from === to ? [] : [{ field: 'file.publicUrl', key, from, to }];
  });
  if (node && fields.length > 0) tx.announce(node, fields);
}
