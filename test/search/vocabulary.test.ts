import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Space } from '../../src/dimensions/space.ts';
import { readIndexState } from '../../src/search/consistency/index-state.ts';
import { analyzerOf } from '../../src/search/document/analyzer.ts';
import { Lexicon } from '../../src/search/matching/lexicon.ts';
import { wordExpansions } from '../../src/search/matching/word-expansions.ts';
import { Vocabulary } from '../../src/search/vocabulary/vocabulary.ts';
import { editDistance } from '../../src/text/edit-distance.ts';
import { tokensOf } from '../../src/text/tokens.ts';
import { forEachBackend } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { searchTreeOf } from './support.ts';

it('a vocabulary finds what a scan of its words finds', () => {
  const word = fc.string({ unit: fc.constantFrom(...'abcdя가'), minLength: 1, maxLength: 8 });
  const property = fc.property(
    fc.array(fc.array(word, { maxLength: 3000, size: 'max' }), { maxLength: 4 }),
    word,
    (chunks, wanted) => {
      const vocabulary = new Vocabulary();
      for (const chunk of chunks) vocabulary.add(chunk);
      const words = [...new Set(chunks.flat())];
      expect([vocabulary.size, vocabulary.has(wanted)]).toEqual([words.length, words.includes(wanted)]);
      expect(vocabulary.containing(wanted)).toEqual(words.filter((each) => each.includes(wanted)));
      expect(vocabulary.startingWith(wanted)).toEqual(words.filter((each) => each.startsWith(wanted)));
      expect(vocabulary.startingWith('')).toEqual(words);
      const isNear = (each: string) => editDistance(wanted, each) <= 1;
      expect(vocabulary.near(wanted, 1).filter(isNear)).toEqual(words.filter(isNear));
    },
  );
  fc.assert(property, propertyRuns(10));
});

it('a full vocabulary leaves parts of words to the engine', () => {
  const vocabulary = new Vocabulary({ words: 1, letters: 100 });
  vocabulary.add(['apple']);
  const space = new Space({});
  const expansions = wordExpansions(
    tokensOf('ball')[0] as never,
    new Lexicon(analyzerOf(space.defaultPoint, space), vocabulary),
    false,
  );
  expect(expansions.find(({ type }) => type === 'part')?.tests).toEqual([{ op: 'infix', text: 'ball' }]);
});

forEachBackend((backend) => {
  it('a process finds parts of the words that others have indexed, in turns', async () => {
    const installation = backend.install();
    const reading = searchTreeOf(await installation.open());
    for (const [title, q] of [
      ['Strawberries', 'wberr'],
      ['Pineapples', 'neapp'],
    ] as const) {
      const writing = searchTreeOf(await installation.open());
      await (await writing.add(title)).index();
      await writing.app.close();
      expect((await reading.ask(q)).items).toMatchObject([{ title }]);
    }
    const { live } = await readIndexState(reading.app.tree.store.records);
    const request = { generation: live as never, point: '', scope: { op: 'all', of: [] } } as const;
    const conditions = [{ op: 'words', field: 'title', test: { op: 'infix', text: 'neapp' } }] as const;
    expect(await reading.app.engine.count({ ...request, conditions })).toEqual([1]);
  });

  it('indexes a long key above many values, and filters by it', async () => {
    const tree = searchTreeOf(await backend.open());
    const [huge, long] = ['k'.repeat(100_000), 'l'.repeat(1500)];
    const values = Array.from({ length: 10_000 }, (_, index) => index);
    await tree.put([['Heavy', { data: { [huge]: values, [long]: values } }]]);
    expect(await tree.found({ q: '9999', filter: { [`data.${long}`]: { gte: 9999 } } })).toEqual(['Heavy']);
  });
});
