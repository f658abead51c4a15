import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { givenSite } from './support.ts';

const read = (file: string) => readFileSync(new URL(`cases/${file}`, import.meta.url));
const { T, cases } = JSON.parse(read('cases.json').toString()) as {
  T: string[];
  cases: { file: string; options?: string[]; right: 'T' | string[]; orRefusedWith?: string }[];
};
/** Of the files that may be read or refused, those that are read. */
const READ = ['table.md'];

/** `--close-gaps --id 2` as `{ closeGaps: true, id: '2' }`. */
const optionsOf = (args: string[] = []) =>
  Object.fromEntries(
    args.flatMap((arg, at) => {
      const [name, next = '--'] = [arg.slice(2).replace(/-(.)/, (_, letter) => letter.toUpperCase()), args[at + 1]];
      return arg.startsWith('--') ? [[name, next.startsWith('--') || next]] : [];
    }),
  );

onBackend('embedded', (backend) => {
  for (const { file, options, right, orRefusedWith } of cases) {
    const isRefused = orRefusedWith && !READ.includes(file);
    it(`${isRefused ? 'refuses' : 'reads'} ${[file, ...(options ?? [])].join(' ')}`, async () => {
      const site = await givenSite(backend);
      const importing = () => site.import(read(file), optionsOf(options));
      if (isRefused) return site.refuses('invalid_file', importing, new RegExp(orRefusedWith));
      await importing();
      expect((await site.titlePaths()).sort()).toEqual((right === 'T' ? T : right).toSorted());
      expect(await importing()).toMatchObject({ created: 0, updated: 0 });
    });
  }
});
