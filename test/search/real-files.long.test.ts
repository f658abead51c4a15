import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { foldexAt } from '../../src/library/foldex.ts';
import { forEachBackend } from '../support/backends.ts';
import { sharedData } from '../support/shared-data.ts';
import { tester } from '../support/tree.ts';

const FACTS = sharedData('files.json');

forEachBackend((backend) => {
  it.skipIf(!existsSync(FACTS))('finds real files by their words, and shows where they stand', async () => {
    const foldex = foldexAt(await backend.open(), tester);
    await foldex.uploadPaths([sharedData('files')]);
    const facts: Record<string, { words?: string[] }> = JSON.parse(readFileSync(FACTS, 'utf8'));
    const missed = [];
    for (const [name, { words = [] }] of Object.entries(facts)) {
      for (const q of words) {
        for (const match of ['all', 'best'] as const) {
          const { items } = await foldex.search({ q, kind: 'file', match, limit: 50 });
          const hit = items.find(({ title }) => title === name);
          if (!hit?.snippets.length) missed.push(`${name}: ${q} (${match}${hit ? ', no snippet' : ''})`);
        }
      }
    }
    expect(missed).toEqual([]);
  });
});
