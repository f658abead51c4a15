import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { beforeAll, expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { numbers, tester } from '../support/tree.ts';
import { type Content, givenSite, type Site } from './support.ts';

const CASES = new URL('cases/', import.meta.url);
const SAMPLES = readdirSync(CASES)
  .filter((name) => !['cases.json', 'late-column.xlsx'].includes(name))
  .map((name) => readFileSync(new URL(name, CASES)));
const TOKENS = [
  ...'{}[]"\',;:|<>/\\-.#&*@ \t\n019aZ',
  '  ',
  '\n- ',
  '├── ',
  '&#0;',
  '99999999',
  '<a>',
  '</row>',
  '__proto__',
];

const edit = fc.record({
  at: fc.nat(),
  cut: fc.nat(6),
  text: fc.constantFrom('', ...TOKENS),
  times: fc.constantFrom(1, 1, 1, 2, 300),
});
type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never;

function edited(bytes: Uint8Array, edits: Edit[]) {
  return edits.reduce((result, { at, cut, text, times }) => {
    const start = at % (result.length + 1);
    return Buffer.concat([result.subarray(0, start), Buffer.from(text.repeat(times)), result.subarray(start + cut)]);
  }, Buffer.from(bytes));
}

/** A workbook is damaged inside its parts, or the archive's checksums would refuse it first. */
function damaged(sample: Buffer, edits: Edit[]) {
  if (sample.toString('latin1', 0, 2) !== 'PK') return edited(sample, edits);
  const parts = Object.entries(unzipSync(sample)).filter(([path]) => !path.includes('theme'));
  return zipSync(
    Object.fromEntries(
      parts.map(([path, xml]) => [path, /sheet1|content|styles/.test(path) ? edited(xml, edits) : xml]),
    ),
  );
}

const ods = (rows: string) => zipSync({ 'content.xml': strToU8(`<spreadsheet><table>${rows}</table></spreadsheet>`) });
const odsRow = (cell: string, repeats: number) =>
  `<table-row table:number-rows-repeated="${repeats}"><table-cell table:number-columns-repeated="${repeats}"><p>${cell}</p></table-cell></table-row>`;
const laughs = numbers(9).map((_, at) => `k${at + 1}: &k${at + 1} [${`*k${at}, `.repeat(9)}x]`);

/** Small inputs that would take unbounded time or memory. A test that hangs has found its fault. */
const HOSTILE: [string, Content, RegExp][] = [
  ['comments without JSON', `${'/* note */\n'.repeat(40)}x`, /source code/],
  [
    'JSON 20,000 deep in a cell',
    `id,title,json.a\n1,A,${'['.repeat(20_000)}${']'.repeat(20_000)}`,
    /line 2: .*nests too deeply/,
  ],
  ['a header of spaces', `id,title,a${' '.repeat(60_000)}(b\n1,,x\n1,B,y`, /line 3/],
  ['a row of a million cells', `a,b\n1,2\n${','.repeat(1e6)}x`, /columns; the limit/],
  ['YAML aliases that multiply', `k0: &k0 [${'x'.repeat(1000)}]\n${laughs.join('\n')}`, /aliases repeat too much/],
  ['YAML without end', `a:\n  - ${'['.repeat(5000)}`, /line 2: The YAML nests deeper/],
  ['YAML lists with a value at each level', `a:\n  - ${'[1,'.repeat(5000)}`, /line 2: The YAML nests deeper/],
  ['YAML maps without end', `---\na: ${'{a: '.repeat(5000)}`, /line 2: The YAML nests deeper/],
  ['YAML blocks without end', `---\na:\n  ${'- '.repeat(5000)}x\nb: 1`, /line 3: The YAML nests deeper/],
  ['YAML keys without end', `---\n${'? '.repeat(5000)}x`, /line 2: The YAML nests deeper/],
  [
    'a prefix that makes the Turtle parser throw',
    "@prefix ex: <'#http://example.org/> .\nex:a ex:b ex:c .",
    /not valid Turtle/,
  ],
  [
    'a long XML entity',
    `<!DOCTYPE r [<!ENTITY a "${'x'.repeat(5000)}">]><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>`,
    /entity/,
  ],
  ['cells that repeat a billion times', ods(odsRow('x', 1e9)), /columns; the limit/],
  ['XML without end', ods('<a>'.repeat(100_000)), /nests too deeply/],
];

onBackend('embedded', (backend) => {
  let site: Site;
  beforeAll(async () => {
    site = await givenSite(backend);
  });

  it('answers any damage to a file of any format with a tree or a refusal', { timeout: 3_600_000 }, async () => {
    const property = fc.asyncProperty(
      fc.nat(SAMPLES.length - 1),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      async (at, edits) => {
        const outcome = await site.import(damaged(SAMPLES[at] as Buffer, edits), { dryRun: true }).then(
          () => 'read',
          (error) => (typeof error.code === 'string' ? error.code : error.stack),
        );
        expect(['read', 'invalid_file', 'too_large']).toContain(outcome);
      },
    );
    await fc.assert(property, propertyRuns(300));
  });

  for (const [name, content, message] of HOSTILE) {
    it(`refuses ${name}`, () => site.refuses('invalid_file', () => site.import(content), message));
  }

  it('numbers many siblings of one title as it numbers a few', async () => {
    const own = await givenSite(backend);
    await own.import(
      `id,title\n${numbers(1200)
        .map((id) => `x-${id},Same`)
        .join('\n')}`,
      { layout: 'flat' },
    );
    const expected = numbers(1200).map((_, at) => (at ? `same-${String(at).padStart(3, '0')}` : 'same'));
    expect((await own.all()).map(({ name, slug }) => [name, slug])).toEqual(expected.map((name) => [name, name]));
  });

  it('writes large rows in batches of a few megabytes, also when only the stored folders are large', async () => {
    const own = await givenSite(backend);
    const batches = async (content: string) => {
      let count = 0;
      const onProgress = ({ phase, done }: { phase?: string; done: number }) => {
        count += Number(phase === 'writing' && done > 0);
      };
      await own.app.transfer.import(tester, [{ name: 'file', content: [Buffer.from(content)] }], {}, { onProgress });
      return count;
    };
    expect(
      await batches(
        `id,title,note\n${numbers(30)
          .map((id) => `${id},${id},${'x'.repeat(200_000)}`)
          .join('\n')}`,
      ),
    ).toBeGreaterThan(2);
    expect(
      await batches(
        `id,size\n${numbers(30)
          .map((id) => `${id},1`)
          .join('\n')}`,
      ),
    ).toBeGreaterThan(2);
  });
});
