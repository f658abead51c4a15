import type { ReactNode } from 'react';
import type { ImportResult } from '../data/api.ts';
import { capitalized, counted, number } from '../ui/format.ts';
import { Notice } from '../ui/states.tsx';
import { Figures, Table } from '../ui/table.tsx';

type DetectedFormat = ImportResult['files'][number];

export const LAYOUTS: Record<DetectedFormat['layout'], string> = {
  parent: "each with its parent's id",
  path: 'each with its path',
  levels: 'with a column for each level',
  codes: 'nested by their codes',
  parentPath: "each with its parent's path",
  nested: 'nested',
  children: 'each with its children',
  codeColumns: "with a column for each level's code",
  nestedSet: 'as nested sets',
  depth: 'each with its depth',
  indented: 'nested by their indents',
  categories: 'as products, of which only the categories count',
  flat: 'side by side',
};
const MAX_WARNINGS = 5;

export function ImportReport({ result }: { result: ImportResult }): ReactNode {
  const { created, updated, unchanged, removed, warnings, dryRun, files, changes } = result;
  const names = dryRun
    ? ['To create', 'To update', 'To remove', 'Unchanged']
    : ['Created', 'Updated', 'Removed', 'Unchanged'];
  const unlisted = created + updated + removed - changes.length;
  const listOf = (texts: string[]): ReactNode => [...new Set(texts)].map((text) => <p key={text}>{text}</p>);
  return (
    <>
      <Figures figures={[created, updated, removed, unchanged].map((count, at) => [names[at] ?? '', number(count)])} />
      {warnings.length > 0 && (
        <Notice tone="warning">
          {listOf(warnings.slice(0, MAX_WARNINGS))}
          {warnings.length > MAX_WARNINGS && (
            <details>
              <summary>{counted(warnings.length - MAX_WARNINGS, 'more warning')}</summary>
              {listOf(warnings.slice(MAX_WARNINGS))}
            </details>
          )}
        </Notice>
      )}
      {dryRun && files.map((file) => <Columns key={file.name} {...file} />)}
      {changes.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
        <div className="table-scroller" tabIndex={0}>
          <Table label="What would change" columns={['Change', 'Folder']}>
            {changes.map(({ action, titlePath, detail }, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: two rows may have the same title path
              <tr key={index}>
                <td>
                  <span className={`tag ${action}`}>{capitalized(action)}</span>
                </td>
                <td className="wide">
                  {titlePath} {detail && <small>{detail}</small>}
                </td>
              </tr>
            ))}
          </Table>
          {unlisted > 0 && <p className="muted">And {number(unlisted)} more.</p>}
        </div>
      )}
    </>
  );
}

function Columns({ format, encoding, layout, reason, rows, columns }: DetectedFormat): ReactNode {
  return (
    <div className="stack">
      <p>
        Read as {format === 'list' ? 'a list' : format.toUpperCase()}
        {encoding && ` in ${encoding.toUpperCase()}`}: {counted(rows, 'row')}, {LAYOUTS[layout]}.
        {reason && ` ${reason}.`}
      </p>
      {columns.length > 0 && (
        <dl className="columns">
          {columns.map(({ name, role, dim }, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: two columns may have the same name
            <div key={index}>
              <dt>
                <bdi>{name || 'No name'}</bdi>
              </dt>
              <dd>
                {role === 'parentPath' ? 'parent path' : role}
                {dim && `, ${dim}`}
              </dd>
            </div>
          ))}
        </dl>
      )}
    </div>
  );
}
