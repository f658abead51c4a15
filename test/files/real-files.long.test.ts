import { existsSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { foldexAt } from '../../src/library/foldex.ts';
import { onBackend } from '../support/backends.ts';
import { sharedData } from '../support/shared-data.ts';
import { tester } from '../support/tree.ts';
import { sha256 } from './support.ts';

const FACTS = sharedData('files.json');

onBackend('servers', (backend) => {
  it.skipIf(!existsSync(FACTS))(
    'uploads a directory of real files, each with its bytes, type, size and words',
    async () => {
      const foldex = foldexAt(await backend.open(), tester);
      expect(await foldex.uploadPaths([sharedData('files')])).toMatchObject({ refused: 0, warnings: [] });
      for (const [name, { sha256: hash, mediaType, width, height, pages, words = [] }] of Object.entries(
        JSON.parse(readFileSync(FACTS, 'utf8')),
      )) {
        const { id, file } = await foldex.lookup({ titlePath: `/files/${name}` });
        expect.soft(file, name).toMatchObject(JSON.parse(JSON.stringify({ mediaType, width, height, pages })));
        expect.soft(sha256(await buffer((await foldex.download(id)).content)), name).toBe(hash);
        const text = (await foldex.text(id)).toLowerCase().replace(/\s+/g, ' ');
        expect
          .soft(
            words.filter((word) => !text.includes(word.toLowerCase())),
            name,
          )
          .toEqual([]);
      }
    },
  );
});
