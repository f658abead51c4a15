import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openStorage } from '../../src/blobs/open-storage.ts';
import { addressing } from '../../src/files/publishing/addresses.ts';
import { MediaSettings } from '../../src/media/settings.ts';
import { onBackend } from '../support/backends.ts';
import { awsVariables, hasStorage, s3Client } from '../support/storages.ts';
import { assetApi, bytesOf, imageOf, sha256, spareStorage, upload } from './support.ts';

it('makes a key and a URL from a pattern', () => {
  const hash = 'ab'.repeat(32);
  const addressOf = (publish: object) => {
    const settings = MediaSettings.parse({ publish: { under: ['/'], target: 's3://site/a b', ...publish } });
    return addressing(settings.publish as never, { dataDir: '.' })(hash, 'Ä ?.PNG');
  };
  expect(addressOf({ baseUrl: 'https://cdn.example' })).toEqual({
    key: `${hash}/Ä ?.PNG`,
    url: `https://cdn.example/${hash}/%C3%84%20%3F.PNG`,
  });
  expect(addressOf({ pattern: 'https://{bucket}.example/{prefix}x/{hash}.{extension}?n={filename}' })).toEqual({
    key: `x/${hash}.png`,
    url: `https://site.example/a%20b/x/${hash}.png?n=%C3%84%20%3F.PNG`,
  });
  expect(addressOf({ target: undefined, baseUrl: '/bytes/' }).url).toBe(`/bytes/blobs/ab/${hash}`);
  expect(() => addressOf({})).toThrow('needs a baseUrl');
});

for (const kind of ['directory', 's3'] as const) {
  describe.skipIf(!hasStorage[kind])(`to ${kind}`, () =>
    onBackend(kind === 's3' ? 'servers' : 'embedded', (backend) => {
      it('keeps the target equal to the files below the folder', async () => {
        const { url: target, name } = await spareStorage(kind);
        if (kind === 's3') {
          const Statement = [
            { Effect: 'Allow', Principal: '*', Action: 's3:GetObject', Resource: `arn:aws:s3:::${name}/*` },
          ];
          await (await s3Client()).putBucketPolicy({
            Bucket: name,
            Policy: JSON.stringify({ Version: '2012-10-17', Statement }),
          });
        }
        const baseUrl = kind === 's3' ? `${awsVariables?.AWS_ENDPOINT_URL}/${name}/assets/` : target;
        const presets = { thumbnail: { eager: true, mediaTypes: ['image/*'] } };
        const installation = backend.install({ media: { presets, publish: { under: ['/public'], target, baseUrl } } });
        Object.assign(installation.env, awsVariables);
        const api = await assetApi(installation);
        const site = await openStorage({ ...api.app.config, storageUrl: target });
        installation.beforeDrop(() => site.close());
        const published = async () => {
          await api.app.files.finishPublishing();
          const keys = [];
          for await (const { key } of site.list('')) keys.push(key);
          return keys.sort();
        };
        const urlOf = async (folder: string) => (await api.client.getFolder({ folder })).file?.publicUrl;

        const [title, png] = ['a+b c–ä#?%.png', await imageOf('red').png().toBuffer()];
        const { id } = await upload(api, title, png);
        expect(await published()).toEqual([]);
        await api.client.createFolder({ title: 'Public' });
        await api.client.moveFolder({ folder: '/assets', parent: '/public' });
        const both = [`${sha256(png)}/a+b c–ä#?%-thumbnail.webp`, `${sha256(png)}/${title}`];
        expect(await published()).toEqual(both);
        const url = new URL(`${await urlOf(id)}`);
        expect(sha256(kind === 's3' ? await bytesOf(fetch(url)) : readFileSync(url))).toBe(sha256(png));

        await site.delete(`${both[1]}`);
        expect(await api.app.files.publish()).toEqual({ published: 1 });
        await api.client.copyFolder({ folder: id, parent: '/public' });
        await api.client.replaceFile({ folder: id, file: 'text' });
        expect(await published()).toEqual([...both, `${sha256('text')}/${title}`].sort());
        await api.client.moveFolder({ folder: '/public/assets', parent: null });
        expect([await published(), await urlOf(id)]).toEqual([both, null]);
        await api.client.deleteFolder({ folder: '/public', recursive: true });
        expect(await published()).toEqual([]);
      });
    }),
  );
}
