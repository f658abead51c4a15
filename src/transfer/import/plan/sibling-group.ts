import { quote } from '../../../common/errors.ts';
import { comparableTitleIn } from '../../../text/equal-titles.ts';
import { sharesTitles } from '../../../tree/model/kinds.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import type { Folder } from '../../../tree/model/model.ts';
import { invalidFile } from '../diagnostics.ts';
import type { ImportContext } from '../staging/import-context.ts';
import { hasIdentity, type StagedFolder } from '../staging/staged-folder.ts';
import { EQUAL_TITLES } from './check-neighbours.ts';

/** The children of one planned folder, collected to find duplicate names and titles among them. */
export class SiblingGroup {
  /** The greatest position so far among the children that stay. */
  lastPosition = '';
  readonly #rowsByText = new Map<string, number>();

  constructor(readonly lineage: Lineage | null) {}

  /** Checks a child against its earlier siblings. */
  admit(
    { staging, diagnostics, schema }: ImportContext,
    row: number,
    staged: StagedFolder,
    child: Folder,
    isChanged: boolean,
  ): void {
    const earlier = (text: string): number | undefined => {
      const other = this.#rowsByText.get(text);
      if (other === undefined) this.#rowsByText.set(text, row);
      return other;
    };
    const namesake = staged.name === undefined ? undefined : earlier(`/${staged.name}`);
    if (namesake !== undefined) {
      throw invalidFile(
        `Its sibling on ${diagnostics.where(staging.location(namesake))} has the name ${quote(child.name)} too. Change one.`,
      );
    }
    for (const { key, slug } of staged.stored ? [] : staged.variants) {
      if (slug && earlier(`#${key} ${slug}`) !== undefined && isChanged)
        diagnostics.warn(staging.location(row), 'Slugs that a sibling has too got a number', quote(slug));
    }
    for (const { key, title } of sharesTitles(child) && isToldApart(staged) ? [] : child.variants) {
      const twin = earlier(`${key} ${comparableTitleIn(schema.space.byKey(key)?.locale ?? '', title)}`);
      if (twin === undefined) continue;
      staging.mark(row, 'twin');
      if (!isToldApart(staged) && !isToldApart(staging.staged(twin)) && title === staged.variants[0]?.title) {
        const cure = 'Remove one, or give them ids.';
        throw invalidFile(
          `Its sibling on ${diagnostics.where(staging.location(twin))} has the title ${quote(title)} too. ${cure}`,
        );
      }
      const isNews = (isChanged || staging.is(twin, 'pending')) && staged.variants.some((given) => given.key === key);
      if (isNews && schema.settings.uniqueTitles && !staged.stored)
        diagnostics.warn(staging.location(row), EQUAL_TITLES, quote(title));
    }
  }
}

function isToldApart(staged: StagedFolder): boolean {
  return hasIdentity(staged) || staged.name !== undefined;
}
