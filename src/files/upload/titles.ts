import type { Reader } from '../../tree/db/reader.ts';
import type { Folder, Variant } from '../../tree/model/model.ts';
import { type EqualTitle, equalTitles, firstFree } from '../../tree/rules/sibling-rules.ts';
import { numberedName } from '../names.ts';

type Label = Pick<Variant, 'key' | 'title'>;

/** The folders and files below `parentId` that a new file with these titles would clash with. */
export function clashesWith(reader: Reader, parentId: string | null, labels: readonly Label[]): Promise<EqualTitle[]> {
  return equalTitles(reader, { id: '', parentId, variants: labels } as Folder);
}

/** The title, with a number if a sibling has it. */
export function freeTitle(reader: Reader, parentId: string | null, { key, title }: Label): Promise<string> {
  const isTaken = async (tried: string): Promise<boolean> =>
    (await clashesWith(reader, parentId, [{ key, title: tried }])).length > 0;
  return firstFree(title, isTaken, numberedName);
}
