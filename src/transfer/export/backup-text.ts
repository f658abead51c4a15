import type { Schema } from '../../schema/schema.ts';
import { BACKUP_VERSION, backupRecord } from '../formats/backup.ts';
import type { ExportedFolder } from './selection.ts';

/** A backup. In both forms each folder has a line of its own, so that a diff shows the folders that changed. */
export async function* backupText(
  schema: Schema,
  batches: AsyncIterable<ExportedFolder[]>,
  format: 'jsonl' | 'json',
  withRoles: boolean,
): AsyncGenerator<string> {
  const header = { foldex: BACKUP_VERSION, settings: withRoles ? schema.recorded : schema.settings };
  const linesOf = (batch: ExportedFolder[]): string[] =>
    batch.map(({ folder, associations }) => JSON.stringify(backupRecord(schema.space, folder, associations)));
  if (format === 'jsonl') {
    yield `${JSON.stringify(header)}\n`;
    for await (const batch of batches) yield `${linesOf(batch).join('\n')}\n`;
    return;
  }
  yield JSON.stringify({ ...header, folders: [] }, null, 2).replace(/\]\n\}$/, '');
  let comma = '';
  for await (const batch of batches) {
    yield `${comma}\n    ${linesOf(batch).join(',\n    ')}`;
    comma = ',';
  }
  yield '\n  ]\n}\n';
}
