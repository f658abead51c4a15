import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { coloursOf, givenMedia, pdfOf, svgOf } from './support.ts';

const PLUGIN = `
  import { readFileSync } from 'node:fs';
  const hoard = [];
  const acts = {
    hang() { for (;;); },
    hoard() { for (;;) hoard.push(Buffer.alloc(2 ** 22, 1)); },
    exit() { process.exit(3); },
    fail() { throw new Error('out of luck'); },
    pid: () => ({ metadata: { pid: process.pid } }),
  };
  const act = ({ path }) => acts[readFileSync(path, 'utf8')]?.();
  const red = Buffer.from(${JSON.stringify(svgOf(4, 2, '<rect width="4" height="2" fill="red"/>').toString())});
  export default {
    extractors: [
      { mediaTypes: ['text/plain'], extract: act },
      { mediaTypes: ['application/pdf'], extract: () => ({ metadata: { title: 'Mine', pages: {}, 'a.b': 1 } }) },
      { mediaTypes: ['application/*'], priority: -1, extract: () => ({ text: 'Recognised', pages: 99 }) },
    ],
    generators: [
      { mediaTypes: ['text/plain'], generate: (file) => act(file) ?? red },
      { mediaTypes: ['application/pdf'], generate: ({ name }) => (name === 'mine.pdf' ? red : undefined) },
    ],
    validators: [{ mediaTypes: ['text/*'], validate: (file) => (file.name === 'no.txt' ? 'Not that one.' : act(file)) }],
  };`;
const settings = { plugins: ['./plugin.mjs'], accept: ['text/*'], limits: { memoryMb: 300, processes: 1 } };
const { media, file, extract, render } = givenMedia(settings, { 'plugin.mjs': PLUGIN });

describe('plugins', () => {
  it("add to Foldex's extractors, before or after them", async () => {
    const { metadata, ...found } = await extract('scan.pdf', pdfOf(['']));
    expect(found).toMatchObject({ status: 'ready', pages: 1, text: 'Recognised' });
    expect(metadata).toEqual({ title: 'Mine', author: null, keywords: [], taken: null, camera: null });
    expect(await extract('a.txt', 'fail')).toMatchObject({
      status: 'ready',
      text: 'fail',
      problem: expect.stringContaining('out of luck'),
    });
  });

  it('draw a file, or leave it to the next generator', async () => {
    const colourOf = async (name, content) => coloursOf((await render(name, content, 'thumbnail')).bytes, 1, 1);
    expect([
      await colourOf('a.txt', 'a'),
      await colourOf('mine.pdf', pdfOf([''])),
      await colourOf('a.pdf', pdfOf([''])),
    ]).toEqual(['r', 'r', 'w']);
  });

  it('refuse an upload, as `accept` does, and also when they fail', async () => {
    const validate = async (name, content) => media.validate(await file(name, content));
    await validate('yes.txt', 'a');
    await expect(validate('no.txt', 'a')).rejects.toThrow('"no.txt" is refused: Not that one.');
    await expect(validate('a.txt', pdfOf([]))).rejects.toThrow(/application\/pdf, and media.accept allows text/);
    for (const act of ['fail', 'exit'])
      await expect(validate('a.txt', act)).rejects.toMatchObject({ code: 'invalid_file' });
  });

  const faulty = givenMedia({ plugins: ['./odd.mjs'] }, { 'odd.mjs': 'export default { generators: [{}] };' });
  it('that cannot be loaded are a fault of the settings, and not of a file', async () => {
    const refusal = { code: 'invalid_settings', message: expect.stringMatching(/odd.mjs.*generators must be a list/) };
    await expect(faulty.extract('a.txt', 'a')).rejects.toMatchObject(refusal);
  });
});

describe('the child process', () => {
  const pid = async () => (await extract('a.txt', 'pid')).metadata.pid;

  it('is reused, and replaced without blame when it is killed', async () => {
    const first = await pid();
    expect([await pid(), first === process.pid]).toEqual([first, false]);
    process.kill(first, 'SIGKILL');
    expect(await extract('a.txt', 'fine')).toMatchObject({ status: 'ready', text: 'fine' });
  });

  it.each([
    ['hoard', /more than 300 MB/],
    ['exit', /crashed.*exit code 3/],
  ])('costs only the file that makes it %s', async (act, problem) => {
    const [bad, good] = await Promise.all([extract('a.txt', act), extract('b.txt', 'fine')]);
    expect([bad, good]).toMatchObject([
      { status: 'unreadable', problem: expect.stringMatching(problem) },
      { text: 'fine' },
    ]);
    expect(await render('a.txt', act, 'thumbnail')).toMatchObject({
      isIcon: true,
      problem: expect.stringMatching(problem),
    });
  });

  const hasty = givenMedia({ ...settings, limits: { seconds: 1, processes: 1 } }, { 'plugin.mjs': PLUGIN });
  it('is ended when a file takes too long, and blames no file when it is closed', async () => {
    expect(await hasty.extract('a.txt', 'hang')).toMatchObject({
      status: 'unreadable',
      problem: expect.stringContaining('1 seconds'),
    });
    const stuck = await hasty.file('a.txt', 'hang');
    const outcomes = Promise.allSettled([hasty.media.extract(stuck), hasty.media.extract(stuck)]);
    await new Promise(setImmediate);
    await hasty.media.close();
    expect(await outcomes).toMatchObject([{ reason: { code: 'overloaded' } }, { reason: { code: 'overloaded' } }]);
  });

  it('does not keep a program from ending', () => {
    const program = `
      const { openMedia } = await import('./dist/src/media/open-media.js');
      const { MediaSettings } = await import('./dist/src/media/settings.js');
      const file = { name: 'a', size: 1, mediaType: 'text/plain', withFile: (work) => work('package.json') };
      console.log((await openMedia(MediaSettings.parse({})).extract(file)).text);`;
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { timeout: 25_000 }).toString()).toBe(
      '{\n',
    );
  });
});
