import type { Reader } from '../../src/tree/db/reader.ts';
import type { Folder } from '../../src/tree/model/model.ts';
import { inBatches, shareOfTexts } from './batches.ts';

const PAGE = 1000;

/** Folder ids above `after`, up to and including `last`. Without `last`, to the end. */
export interface IdRange {
  readonly after: string;
  readonly last?: string;
}

/** The folders of a range in pages, trashed ones too. Each page is fetched while the one before is being worked on. */
export async function* scan({ snapshot }: Reader, { after, last }: IdRange): AsyncGenerator<Folder[]> {
  let fetching: Promise<Folder[]> | undefined = snapshot.scan(after, PAGE);
  try {
    while (fetching) {
      const page: Folder[] = await fetching;
      const end = page.at(-1)?.id;
      fetching = end !== undefined && (last === undefined || end < last) ? snapshot.scan(end, PAGE) : undefined;
      // Keeps a failure from counting as unhandled before the loop awaits it.
      fetching?.catch(() => {});
      const folders = last === undefined ? page : page.filter(({ id }) => id <= last);
      yield* inBatches(folders, shareOfTexts);
    }
  } finally {
    await fetching?.catch(() => {});
  }
}
