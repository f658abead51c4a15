import { quote } from '../../../common/errors.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import type { Folder } from '../../../tree/model/model.ts';
import { unreadable } from '../diagnostics.ts';
import type { Run } from '../staging/import-context.ts';
import { type Entry, hasIdentity } from '../staging/staged-folder.ts';
import { EQUAL_TITLES } from './check-neighbours.ts';

/** A folder as it will be, while the plan goes through its children. */
export class OpenFolder {
  /** The greatest position so far among the children that stay. */
  lastPosition = '';
  readonly #rowsByText = new Map<string, number>();

  constructor(readonly lineage: Lineage | null) {}

  /** Checks a child against those before it. */
  admit({ sketch, findings, schema }: Run, row: number, entry: Entry, child: Folder, isChanged: boolean): void {
    const earlier = (text: string): number | undefined => {
      const other = this.#rowsByText.get(text);
      if (other === undefined) this.#rowsByText.set(text, row);
      return other;
    };
    const namesake = entry.name === undefined ? undefined : earlier(`/${entry.name}`);
    if (namesake !== undefined) {
      throw unreadable(
        `Its sibling on ${findings.where(sketch.spot(namesake))} has the name ${quote(child.name)} too. Change one.`,
      );
    }
    for (const { key, title } of child.variants) {
      const twin = earlier(`${key} ${comparableTitle(title)}`);
      if (twin === undefined) continue;
      sketch.mark(row, 'twin');
      if (!isToldApart(entry) && !isToldApart(sketch.entry(twin)) && title === entry.variants[0]?.title) {
        const cure = 'Remove one, or give them ids.';
        throw unreadable(
          `Its sibling on ${findings.where(sketch.spot(twin))} has the title ${quote(title)} too. ${cure}`,
        );
      }
      const isNews = (isChanged || sketch.is(twin, 'pending')) && entry.variants.some((given) => given.key === key);
      if (isNews && schema.settings.uniqueTitles && !entry.stored)
        findings.warn(sketch.spot(row), EQUAL_TITLES, quote(title));
    }
  }
}

function isToldApart(entry: Entry): boolean {
  return hasIdentity(entry) || entry.name !== undefined;
}
