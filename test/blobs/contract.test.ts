import { spawn } from 'node:child_process';
import { createCipheriv, createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Blobs } from '../../src/blobs/blobs.ts';
import { blobKey } from '../../src/blobs/layout.ts';
import { putObject } from '../../src/blobs/objects.ts';
import { openStorage } from '../../src/blobs/open-storage.ts';
import { awsVariables, hasStorage, newStorage, STORAGE_KINDS, s3Client } from '../support/storages.ts';

const MB = 1024 * 1024;
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const noise = (size) => createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(size));
function* inChunks(bytes, size = 100_003) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
function gate() {
  let open: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

for (const kind of STORAGE_KINDS) {
  describe.skipIf(!hasStorage[kind])(kind, () => {
    let [place, options, blobs, storage] = [];
    beforeAll(async () => {
      place = await newStorage(kind);
      options = { storageUrl: place.url, dataDir: '', aws: awsVariables };
      storage = await openStorage(options);
      blobs = new Blobs(storage);
    });
    afterEach(async () => {
      for (const key of await keys()) await storage.delete(key);
    });
    afterAll(async () => {
      await blobs.close();
      await place.drop();
    });
    const keys = async (folder = '') => (await all(storage.list(folder))).map(({ key }) => key).sort();
    const store = async (bytes) => {
      const blob = await blobs.put(inChunks(Buffer.from(bytes)));
      await blob.release();
      return blob;
    };
    const collectAll = (more = {}) => blobs.collect({ unused: async (hashes) => hashes, graceMs: 0, ...more });

    it.each([0, 1, 255 * 1024, 8 * MB, 17 * MB + 1])('gives back %i bytes, and any range of them', async (size) => {
      const bytes = noise(size);
      const { hash, head } = await store(bytes);
      expect([hash, sha256(head)]).toEqual([sha256(bytes), sha256(bytes.subarray(0, 65_536))]);
      expect(await blobs.stat(hash)).toMatchObject({ hash, size, storedAt: expect.closeTo(Date.now(), -5) });
      expect(sha256(await buffer(await blobs.read(hash)))).toBe(hash);
      const ranges = [
        [0, 0],
        [size - 1, size + 9],
        [261_119, 261_120],
        [5, 3 * MB],
      ];
      for (const [start, end] of ranges.filter(([start]) => start >= 0 && start < size)) {
        expect(sha256(await buffer(await blobs.read(hash, { start, end })))).toBe(
          sha256(bytes.subarray(start, end + 1)),
        );
      }
      expect([await keys(), await all(storage.unfinished())]).toEqual([[blobKey(hash)], []]);
    });

    it('stores equal bytes once, also when they arrive together or are being read', async () => {
      const bytes = noise(5 * MB);
      const [{ hash }] = await Promise.all([1, 2, 3, 4].map(() => store(bytes)));
      const reading = await blobs.read(hash);
      await store(bytes);
      expect(sha256(await buffer(reading))).toBe(hash);
      expect([await keys(), await all(storage.unfinished())]).toEqual([[blobKey(hash)], []]);
    });

    it('finds missing and damaged bytes, and mends them when they are stored again', async () => {
      const { hash } = await store('whole');
      await putObject(storage, blobKey(hash), [Buffer.from('wrong')]);
      expect([await blobs.verify(hash), await blobs.verify(sha256('other'))]).toEqual(['damaged', 'missing']);
      await expect(blobs.read(sha256('other'))).rejects.toThrow(/are missing from/);
      await store('whole');
      expect([await blobs.verify(hash), await all(storage.unfinished())]).toEqual(['whole', []]);
    });

    it('keeps nothing of an upload that is cut, too large, or not what was expected', async () => {
      const reset = Object.assign(new Error('reset'), { code: 'ECONNRESET', syscall: 'read' });
      function* cut() {
        yield* inChunks(noise(9 * MB));
        throw reset;
      }
      await putObject(storage, 'kept', [Buffer.from('old')]);
      await expect(putObject(storage, 'kept', cut())).rejects.toBe(reset);
      await expect(blobs.put([noise(11)], { maxBytes: 10 })).rejects.toMatchObject({ code: 'too_large' });
      await expect(blobs.put([noise(11)], { hash: sha256('') })).rejects.toMatchObject({ code: 'invalid_file' });
      expect([await keys(), await all(storage.unfinished())]).toEqual([['kept'], []]);
      expect(await text(await storage.read('kept'))).toBe('old');
    });

    it('takes any file name in a key, and lists one folder only', async () => {
      const names = ['a/a+b c–ä#?%.png', 'a/b/l’été 报告 "1"; 100%.pdf', 'a0', 'ab/x'];
      for (const name of names) await putObject(storage, name, [Buffer.from(name)]);
      for (const name of names) expect(await text(await storage.read(name))).toBe(name);
      expect([await keys('a/'), await keys('none/')]).toEqual([names.slice(0, 2), []]);
      expect([await storage.read('none'), await storage.stat('a/none')]).toEqual([undefined, undefined]);
      await storage.delete('none');
      for (const key of ['../x', '/x', 'a//b', 'a\\b', 'a\0', '.uploads/x', 'x'.repeat(256)]) {
        await expect(putObject(storage, key, [])).rejects.toMatchObject({ code: 'invalid_request' });
        await expect(storage.read(key)).rejects.toMatchObject({ code: 'invalid_request' });
      }
    });

    it('collects unused bytes with what was made from them, after the grace time', async () => {
      const [used, unused] = [await store('used'), await store('unused')];
      for (const hash of [used.hash, unused.hash, sha256('gone')]) await blobs.putDerived(hash, 'r/small', [noise(3)]);
      await putObject(storage, 'blobs/not-ours', []);
      expect(await collectAll({ graceMs: 60_000 })).toMatchObject({ blobs: 0, derived: 0 });
      const collected = await collectAll({ unused: async (hashes) => hashes.filter((hash) => hash !== used.hash) });
      expect(collected).toEqual({ blobs: 1, derived: 2, bytes: 12, leftovers: 0 });
      expect(await all(blobs.list())).toMatchObject([{ hash: used.hash }]);
      expect(await all(blobs.listDerived())).toMatchObject([{ hash: used.hash, name: 'r/small', size: 3 }]);
      expect(await keys()).toHaveLength(3);
    });

    it('leaves bytes that are held, or that are named after the first look', async () => {
      const held = await blobs.put([noise(9)]);
      expect(await collectAll()).toMatchObject({ blobs: 0 });
      await held.release();
      let looks = 0;
      expect(await collectAll({ unused: async (hashes) => (looks++ === 0 ? hashes : []) })).toMatchObject({ blobs: 0 });
      expect(await collectAll()).toMatchObject({ blobs: 1 });
    });

    it('loses no upload that ends just after a collection has decided to delete the same bytes', async () => {
      const { hash } = await store('contested');
      let [looks, upload] = [0, undefined];
      const unused = async (hashes) => {
        if (++looks !== 2) return hashes;
        upload = blobs.put([Buffer.from('contested')]);
        await Promise.race([upload, new Promise((resolve) => setTimeout(resolve, 300))]);
        return hashes;
      };
      expect(await collectAll({ unused })).toMatchObject({ blobs: 1 });
      await (await upload).release();
      expect(await blobs.verify(hash)).toBe('whole');
    });

    it('clears away a killed upload at once, and leaves a slow one alone', async () => {
      const script = fileURLToPath(new URL('stalling-upload.mjs', import.meta.url));
      const child = spawn(process.execPath, [script, JSON.stringify(options)], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      const [started, resumed] = [gate(), gate()];
      const slow = blobs.put(
        (async function* () {
          yield* inChunks(noise(9 * MB));
          started.open();
          await resumed.opened;
        })(),
      );
      await Promise.all([once(child.stdout, 'data'), started.opened]);
      expect(await collectAll()).toMatchObject({ blobs: 0, leftovers: 0 });
      child.kill('SIGKILL');
      await once(child, 'exit');
      expect(await collectAll()).toMatchObject({ blobs: 1, leftovers: 2 });
      resumed.open();
      const { hash, release } = await slow;
      await release();
      expect([await blobs.verify(hash), await keys(), await all(storage.unfinished())]).toEqual([
        'whole',
        [blobKey(hash)],
        [],
      ]);
    });

    it('answers after 200 abandoned downloads, which keep no socket or file', async () => {
      const { hash } = await store(noise(3 * MB));
      const handles = () => process.getActiveResourcesInfo().length;
      const before = handles();
      for (let count = 0; count < 200; count++) (await blobs.read(hash)).on('error', () => {}).destroy();
      expect(await blobs.verify(hash)).toBe('whole');
      expect(handles()).toBeLessThan(before + 50);
    });

    it('lends a local file, and keeps no copy', async () => {
      const { hash } = await store('lent');
      const [path, content] = await blobs.withFile(hash, async (path) => [path, readFileSync(path, 'utf8')]);
      expect([content, existsSync(path)]).toEqual(['lent', kind === 'directory']);
    });

    it.runIf(kind === 'gridfs')("is read by the driver's GridFS, and fails a read at a lost chunk", async () => {
      const { MongoClient, GridFSBucket } = await import('mongodb');
      const mongo = new MongoClient(place.url);
      onTestFinished(() => mongo.close());
      const { hash } = await store(noise(MB));
      const bucket = new GridFSBucket(mongo.db(), { bucketName: 'storage' });
      expect(sha256(await buffer(bucket.openDownloadStreamByName(blobKey(hash))))).toBe(hash);
      await mongo.db().collection('storage.chunks').deleteOne({ n: 4 });
      await expect(buffer(await blobs.read(hash))).rejects.toThrow(/lacks chunk 4/);
      expect(await blobs.verify(hash)).toBe('damaged');
      await store(noise(MB));
      expect(await blobs.verify(hash)).toBe('whole');
    });

    it.runIf(kind === 's3')('serves an object with its headers, and names the cause of a refusal', async () => {
      const s3 = await s3Client();
      onTestFinished(() => s3.destroy());
      for (const size of [1, 9 * MB]) {
        await putObject(storage, 'a+b ä#?%.png', [noise(size)], { mediaType: 'image/png', disposition: 'inline' });
        const head = await s3.headObject({ Bucket: place.name, Key: 'assets/a+b ä#?%.png' });
        expect(head).toMatchObject({ ContentType: 'image/png', ContentDisposition: 'inline', ContentLength: size });
      }
      for (const [wrong, cause] of [
        [{ storageUrl: 's3://foldex-no-such-bucket?pathStyle=true' }, /NoSuchBucket.*Create the bucket/],
        [{ aws: { ...awsVariables, AWS_SECRET_ACCESS_KEY: 'wrong' } }, /AWS_SECRET_ACCESS_KEY/],
      ]) {
        const other = await openStorage({ ...options, ...wrong });
        await expect(putObject(other, 'x', [])).rejects.toThrow(cause);
        await other.close();
      }
    });
  });
}

it.each([
  '/var/files',
  'file://files',
  'file:///a#b',
  's3://',
  's3://b.c/?pathstyle=1',
  's3://id:secret@bucket',
  'gridfs:',
])('refuses the storage URL %s, and repeats no secret', async (storageUrl) => {
  const refusal = { code: 'invalid_settings', message: expect.not.stringContaining('secret') };
  await expect(openStorage({ storageUrl, dataDir: '' })).rejects.toMatchObject(refusal);
});
