import type { Point } from '../dimensions/space.ts';
import type { Reader } from '../tree/db/reader.ts';
import { variantAt } from '../tree/model/lineage.ts';
import { type Change, TRASH } from '../tree/model/model.ts';

/** Clocks of different processes may disagree by this much. */
const CLOCK_SKEW_MS = 60_000;

/** What makes a folder's addresses, as it was at some journal position. */
interface Past {
  readonly id: string;
  parentId: string | null;
  /** `undefined` for a folder that has been purged since, whose slugs are lost. */
  variants?: { key: string; slug: string }[];
}

/** A folder and its ancestors, from the root down. */
export type Place = readonly Past[];

/** Tells where folders were at past journal positions, by taking back their later changes. */
export class PastPlaces {
  readonly #histories = new Map<string, Promise<Change[]>>();

  /** It answers for the position before `first`, and all later ones. */
  constructor(
    private readonly reader: Reader,
    private readonly first: Change,
  ) {}

  /** Where the folder was once the change at `seq` had been made. `undefined` when it was not in the tree. */
  async at(folderId: string, seq: number): Promise<Place | undefined> {
    const place: Past[] = [];
    for (let id: string | null = folderId; id !== null; ) {
      const past: Past | undefined = id === TRASH ? undefined : await this.#past(id, seq);
      if (!past || place.unshift(past) > 1000) return undefined;
      id = past.parentId;
    }
    return place;
  }

  /** The address at a point. For a folder that has been purged since, that of its nearest ancestor stands in. */
  urlOf(place: Place, point: Point): string | undefined {
    let url = this.reader.schema.prefixes.get(point)?.text ?? '';
    for (const { variants } of place) {
      if (!variants) break;
      const variant = variantAt({ variants }, point);
      if (!variant) return undefined;
      url += `/${variant.slug}`;
    }
    return url || '/';
  }

  async #past(id: string, seq: number): Promise<Past | undefined> {
    const folder = await this.reader.folder(id);
    if ((folder?.createdSeq ?? 0) > seq) return undefined;
    const past: Past = {
      id,
      parentId: folder ? folder.parentId : TRASH,
      variants: folder?.variants.map(({ key, slug }) => ({ key, slug })),
    };
    const isSettled =
      folder && (folder.version === 1 || Date.parse(folder.updatedAt) < Date.parse(this.first.at) - CLOCK_SKEW_MS);
    if (isSettled) return past;
    const history = this.#histories.get(id) ?? this.#historyOf(id);
    this.#histories.set(id, history);
    for (const { kind, fields } of (await history).filter((change) => change.seq > seq).reverse()) {
      if (kind === 'created') return undefined;
      for (const { field, key = '', from } of fields) {
        if (field === 'parentId') past.parentId = from as string | null;
        if (field !== 'slug' || !past.variants) continue;
        past.variants = past.variants.filter((variant) => variant.key !== key);
        if (typeof from === 'string') past.variants.push({ key, slug: from });
      }
      if (kind === 'restored') past.parentId = TRASH;
    }
    return past;
  }

  /** The folder's changes from `first` on, as far as they bear on its addresses. */
  async #historyOf(id: string): Promise<Change[]> {
    const history: Change[] = [];
    for (let after: number | undefined = this.first.seq - 1; after !== undefined; ) {
      const page: Change[] = await this.reader.snapshot.changes(after, 1000, id);
      for (const change of page) {
        const fields = change.fields.filter(({ field }) => field === 'parentId' || field === 'slug');
        if (fields.length > 0 || change.kind === 'created' || change.kind === 'restored')
          history.push({ ...change, fields });
      }
      after = page.at(-1)?.seq;
    }
    return history;
  }
}
