import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { cleanText, comparableTitle, joinTitles } from '../../src/text/title-path.ts';
import { Scratch } from '../../src/transfer/storage/scratch-file.ts';
import { TextIndex } from '../../src/transfer/storage/text-index.ts';
import type { Properties } from '../../src/tree/model/model.ts';
import { forEachBackend, LANGUAGES, onBackend } from '../support/backends.ts';
import { Installation } from '../support/installation.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { givenSite, Site, workbook } from './support.ts';

const PIECES = [...'aZ0 ,;"\'\t\n/\\>|=-+@#:.{[é文📁', '  ', ' - ', 'id'];
const text = fc.string({ unit: fc.constantFrom(...PIECES), minLength: 1, maxLength: 6 });
const title = text.map(cleanText).filter(Boolean);

/** Rows in depth-first order, with titles that differ. */
const rows = fc
  .uniqueArray(fc.record({ title, rise: fc.nat(2) }), {
    minLength: 1,
    maxLength: 12,
    selector: (row) => comparableTitle(row.title),
  })
  .map((items) => {
    const open: { id: string; title: string }[] = [];
    return items.map(({ title, rise }, at) => {
      open.length = Math.max(0, open.length - rise);
      const row = { id: `0${at}`, parent: open.at(-1)?.id ?? '', title };
      open.push(row);
      return { ...row, titles: open.map((step) => step.title) };
    });
  });
type Rows = typeof rows extends fc.Arbitrary<infer Value> ? Value : never;

const saving = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t'),
  record_delimiter: fc.constantFrom('\n', '\r\n', '\r'),
  quoted: fc.boolean(),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
});
type Saving = typeof saving extends fc.Arbitrary<infer Value> ? Value : never;

// A quote before a formula's first character is a spreadsheet's guard, so the files write one more.
const guard = (cell: string) => cell.replace(/^'+[=+\-@\t]/, "'$&");
const csv = (cells: string[][], { encoding, ...options }: Saving) =>
  iconv.encode(
    stringify(
      cells.map((row) => row.map(guard)),
      { ...options, quoted_match: /\n/ },
    ),
    encoding,
    { addBOM: true },
  );
const byParent = (all: Rows) => [['id', 'parent', 'title'], ...all.map(({ id, parent, title }) => [id, parent, title])];
const nested = (all: Rows, parent = ''): object[] =>
  all.filter((row) => row.parent === parent).map(({ id, title }) => ({ children: nested(all, id), title }));

const WRITERS: Record<string, (all: Rows, saved: Saving) => string | Uint8Array> = {
  'id and parent': (all, saved) => csv(byParent(all), saved),
  'level columns': (all, saved) =>
    csv([all.map((_, at) => `Level ${at + 1}`).concat('id'), ...all.map(({ titles }) => titles)], saved),
  xlsx: (all) => workbook({ Data: byParent(all) }),
  'nested JSON': (all, { quoted }) => JSON.stringify(nested(all), null, quoted ? 1 : 0),
  'JSON Lines': (all) => all.map(({ id, parent, title }) => JSON.stringify({ id, parent, title })).join('\n'),
  'title paths': (all) => JSON.stringify(all.map(({ titles }) => joinTitles(titles))),
};

onBackend('embedded', (backend) => {
  it.each(Object.entries(WRITERS))('reads any tree from %s', async (_, write) => {
    const site = await givenSite(backend);
    const property = fc.asyncProperty(rows, saving, async (all, saved) => {
      expect(await site.preview(write(all, saved))).toEqual(all.map(({ titles }) => joinTitles(titles)));
    });
    await fc.assert(property, propertyRuns(60));
  });

  it('answers any damage to a file with a result or a refusal', async () => {
    const site = await givenSite(backend);
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(
      rows,
      saving,
      fc.constantFrom(...Object.values(WRITERS)),
      damage,
      async (all, saved, write, edits) => {
        const bytes = Buffer.from(write(all, saved));
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        const outcome = await site.import(bytes, { dryRun: true }).then(
          () => 'read',
          (error) => error.code ?? error.stack,
        );
        expect(['read', 'invalid_file', 'too_large']).toContain(outcome);
      },
    );
    await fc.assert(property, propertyRuns(200));
  });
});

const values = fc.dictionary(
  fc.constantFrom('a', 'b:c', 'name', 'note_de', 'constructor'),
  fc.oneof(text, fc.jsonValue({ maxDepth: 2 })),
  { maxKeys: 3 },
);
const content = fc.record({
  point: fc.constantFrom('en', 'de', 'de_CH', 'none'),
  title,
  properties: values as fc.Arbitrary<Properties>,
});
const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('create', 'create', 'update', 'move', 'associate'),
    a: fc.nat(),
    b: fc.nat(),
    content,
  }),
  {
    minLength: 5,
    maxLength: 25,
  },
);

forEachBackend((backend) => {
  it('takes any tree to the embedded back end and back without loss', async () => {
    const site = await givenSite(backend, LANGUAGES);
    const ids: string[] = [];
    const property = fc.asyncProperty(edits, async (steps) => {
      for (const {
        kind,
        a,
        b,
        content: { point, ...fields },
      } of steps) {
        const [at, folder = '/', other = null] = [site.at(point), ids[a % ids.length], ids[b % (ids.length + 1)]];
        const work = {
          create: async () => ids.push((await at.create({ ...fields, parent: other })).value.id),
          update: () => at.update(folder, fields),
          move: () => at.move(folder, { parent: other }),
          associate: () => at.associate(folder, fields.title),
        }[kind];
        await work().catch((error) => expect(error.name).toBe('FoldexError'));
      }
      for (const format of ['jsonl', 'json', 'csv', 'neos'] as const) {
        const file = await site.export({ format });
        if (ids.length > 0)
          expect(await site.import(file)).toMatchObject({ unchanged: ids.length, seq: await site.seq() });
        if (ids.length === 0 || format === 'neos') continue;
        const installation = new Installation('embedded', format === 'csv' ? LANGUAGES : undefined);
        try {
          const copy = new Site(await installation.open());
          await copy.import(file);
          expect(await copy.export({ format })).toBe(file);
        } finally {
          await installation.drop();
        }
      }
    });
    // The tree grows from run to run, so a failure cannot be shrunk.
    await fc.assert(property, { ...propertyRuns(5), endOnFailure: true });
  });
});

it('numbers texts on disk as a Map would', async () => {
  const texts = fc.array(
    fc.oneof(
      text,
      text.map((piece) => piece.repeat(9000)),
      fc.nat(2000).map(String),
    ),
    { size: 'xlarge', maxLength: 1500 },
  );
  const property = fc.asyncProperty(texts, (all) =>
    Scratch.during(async (scratch) => {
      const [index, distinct] = [new TextIndex(scratch.file()), [...new Set(all)]];
      for (const item of all) expect(index.text(index.add(item))).toBe(item);
      expect([...distinct, 'absent'].map((item) => index.find(item))).toEqual([...distinct.keys(), -1]);
    }),
  );
  await fc.assert(property, propertyRuns(5));
});
