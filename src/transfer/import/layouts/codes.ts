import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import type { Column } from '../columns/columns.ts';
import { looseRoleOf, roleOf } from '../columns/headers.ts';
import { idCandidates, inferTitles } from '../columns/infer-columns.ts';
import { NO_SEPARATOR } from '../columns/separator.ts';
import type { Candidate } from '../detection.ts';
import { handles } from '../staging/staged-folder.ts';
import { CodeList, type CodeScheme } from './code-list.ts';
import { type Layout, type LayoutDetector, type TableView, textIn } from './table-view.ts';

/** A row's code names its parent: `01.1` below `01`, `111` below `11`, `1100` below `1000`, `311` below `31-33`. */
export const codes: LayoutDetector = {
  name: 'codes',
  async detect(view) {
    const { separator } = view.options;
    if (separator === NO_SEPARATOR) return undefined;
    // Beside running ids, another column may have the codes.
    const isCodeColumn = ({ name }: Column): boolean => !!(roleOf(name) ?? looseRoleOf(name)) || !view.has('id');
    const columns = [...view.all('id'), ...idCandidates(view).filter(isCodeColumn).slice(0, 3)];
    let doubtful: Candidate<Layout> | undefined;
    for (const column of columns.filter((other) => !view.values(other).some(isUuid))) {
      const list = await CodeList.read(codesOf(view, column), view.scratch, separator);
      const { scheme } = list;
      // Prices and versions have dots too. Only an id's missing parents are looked for in the tree.
      const isId = column.role === 'id';
      if (!scheme || (!isId && scheme.support < (roleOf(column.name) || looseRoleOf(column.name) ? 0.5 : 0.9)))
        continue;
      const reason = `The codes in ${quote(column.name)} ${scheme.description}`;
      const isDotted = isId && (!!separator || scheme.separator === '.');
      const hasLooseSections = list.hasSections && !list.areSectionsInPlace;
      if (view.isStated || ((isDotted || (scheme.support >= 0.9 && !scheme.isDoubtful)) && !hasLooseSections))
        return { certainty: isDotted ? 'certain' : 'likely', reason, open: () => open(view, column, list, scheme) };
      const doubt = hasLooseSections
        ? 'but the sections do not stand above their codes'
        : 'but they may merely look alike';
      doubtful ??= {
        certainty: 'possible',
        reason: `${reason}, ${doubt}`,
        cure: 'Give --layout codes or --layout flat, or name a column with --parent.',
      };
    }
    return view.options.parent ? undefined : doubtful;
  },
};

/** Where every code is like `111.0`, a data frame has taken them for numbers. */
function spellingOf(view: TableView, column: Column): (code: string) => string {
  return view.values(column).every((code) => /^\d+\.0$/.test(code))
    ? (code) => code.replace(/\.0$/, '')
    : (code) => code;
}

function codesOf(view: TableView, column: Column): () => AsyncIterable<string[]> {
  const spell = spellingOf(view, column);
  return async function* () {
    for await (const batch of view.reader(column)()) yield batch.map(spell);
  };
}

async function open(view: TableView, column: Column, list: CodeList, scheme: CodeScheme): Promise<Layout> {
  const { stager, options } = view;
  const { separator } = scheme;
  view.keepOnly();
  if (!view.has('id') && !options.id) column.role = 'id';
  await inferTitles(view);

  // A dotted id's parent may be in another file or in the tree.
  const isOpen = separator !== undefined && column.role === 'id';
  const spell = spellingOf(view, column);
  let section: string | undefined;
  return {
    separator,
    place(row, reader) {
      const handleOf = (key: string): string => (isOpen ? reader.handleOf(key) : handles.key(stager.file, key));
      const code = spell(column.role === 'id' ? reader.idIn(row) : textIn(row, column));
      const parent = code === '' || list.isSection(code) ? null : scheme.parentOf(code);
      if (list.isSection(code)) section = list.areSectionsInPlace ? code : undefined;
      if (parent === undefined)
        stager.warn(row.line, 'Codes whose parents are not in the file became top folders', quote(code));
      const above = parent ?? (section === code ? undefined : section);
      for (
        let missing = parent;
        options.createParents && isOpen && missing && !list.has(missing);
        missing = scheme.parentOf(missing)
      ) {
        const next = scheme.parentOf(missing);
        stager.noteParent(handleOf(missing), next ? handleOf(next) : null);
      }
      // Translations of a tree have its codes too, so a top code leaves an existing folder where it is.
      const top = separator === '.' ? null : undefined;
      reader.add(row, above ? handleOf(above) : top, { handles: code ? [handleOf(scheme.keyOf(code))] : [] });
    },
  };
}
