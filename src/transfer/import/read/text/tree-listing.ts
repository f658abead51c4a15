import { quote } from '../../../../common/errors.ts';
import { share } from '../../columns/values.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { TextFormat } from '../input.ts';
import { nestedTable, type OutlineItem } from './outline.ts';
import { isComment } from './path-list.ts';
import type { TextFile } from './text-file.ts';

/** The lines that lead down to a name, and its branch: `│   ├── `, `|   `-- ` or Windows' `|   \---`. */
const BRANCH = /^([│┃|\s]*)(?:[├└┣┗╰][─━]+[┬ ]?|[|`+\\]-{2,})\s*/;
const SUMMARY = /^\d+ director(?:y|ies)(?:, (\d+) files?)?$/;
const DRIVE = /^[A-Z]:(\.|\\.*)?$/i;

/** The output of `tree`, on Unix and on Windows. */
export const treeListing: TextFormat = {
  name: 'tree',
  detect({ text, headLines }) {
    const branches = headLines.filter((line) => BRANCH.test(line) && /[\p{L}\p{N}]/u.test(line));
    const isWindows = branches.length > 0 && branches.every((line) => /^[│|\s]*([├└]───|[+\\]---)\S/.test(line));
    if (!isWindows && share(headLines, (line) => BRANCH.test(line) && /[\p{L}\p{N}]/u.test(line)) < 1 / 3)
      return undefined;
    return {
      certainty: 'certain',
      reason: 'The lines start with the branches that "tree" draws',
      async open() {
        const warnings = new Set<string>();
        for await (const _ of itemsOf(text, isWindows, warnings));
        return { ...nestedTable(() => itemsOf(text, isWindows, warnings)), warnings: [...warnings] };
      },
    };
  },
};

async function* itemsOf(file: TextFile, isWindows: boolean, warnings: Set<string>): AsyncGenerator<OutlineItem[]> {
  let hasStarted = false;
  for await (const batch of file.lines()) {
    yield batch.flatMap(({ line, text }): OutlineItem[] => {
      const branch = BRANCH.exec(text);
      hasStarted ||= !!branch || DRIVE.test(text.trim());
      if (branch) return [{ line, indent: (branch[1]?.length ?? 0) + 1, title: nameIn(text.slice(branch[0].length)) }];
      const summary = SUMMARY.exec(text.trim());
      if (Number(summary?.[1]) > 0)
        warnings.add('The listing has files, which became folders too; "tree -d" lists none');
      if (summary || isComment(text) || /^[│┃|.\s]*\/?$/.test(text)) return [];
      const isIndented = /^[│┃|\s]/.test(text);
      if (isWindows && isIndented) warnings.add('The files of the listing were left out');
      // Windows starts with the volume's name and the drive, and names files without a branch.
      if (isWindows && (isIndented || !hasStarted || DRIVE.test(text.trim()))) return [];
      if (isIndented && hasStarted) throw invalidFile(`${quote(text.trim())} has no branch. Remove the line.`, line);
      return /^\$ /.test(text) ? [] : [{ line, indent: 0, title: nameIn(text).split('/').at(-1) || nameIn(text) }];
    });
  }
}

/** Without the size before a name, and the link's target, the slash or the comment after it. */
function nameIn(text: string): string {
  const [name = ''] = text.replace(/^\[[^\]]{1,80}\] {2}/, '').split(/ -> |\s# /, 1);
  return name.trim().replace(/(?<=.)\/$/, '');
}
