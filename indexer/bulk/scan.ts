import type { Reader } from '../../src/tree/db/reader.ts';
import type { Folder } from '../../src/tree/model/model.ts';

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
      const hasMore = end !== undefined && page.length === PAGE && (last === undefined || end < last);
      fetching = hasMore ? snapshot.scan(end, PAGE) : undefined;
      // Its failure is met when it is awaited.
      fetching?.catch(() => {});
      const folders = last === undefined ? page : page.filter(({ id }) => id <= last);
      if (folders.length > 0) yield folders;
    }
  } finally {
    await fetching?.catch(() => {});
  }
}
