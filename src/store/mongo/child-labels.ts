import type { Document } from 'mongodb';
import type { ChildLabels } from '../../tree/db/store.ts';

/** The labels of many children as parallel lists. A child above `SMALL_BYTES` has `null` for its variants' lists. */
export interface LabelPack {
  readonly ids: string[];
  readonly names: string[];
  readonly positions: string[];
  readonly keys: (string[] | null)[];
  readonly titles: (string[] | null)[];
}

const ifSmall = (field: string): Document => ({ $push: { $cond: ['$bytes', null, field] } });

/** Packs sorted children into one document, which the driver decodes in a third of the time of one for each. */
export const PACK_STAGE: Document = {
  $group: {
    _id: null,
    ids: { $push: '$_id' },
    names: { $push: '$name' },
    positions: { $push: '$position' },
    keys: ifSmall('$variants.key'),
    titles: ifSmall('$variants.title'),
  },
};

/** `variantsOf` reads the variants of the large children. */
export async function unpackLabels(
  { ids, names, positions, keys, titles }: LabelPack,
  variantsOf: (ids: string[]) => Promise<Map<string, ChildLabels['variants']>>,
): Promise<ChildLabels[]> {
  const largeIds = ids.filter((_, at) => !keys[at]);
  const large = largeIds.length > 0 ? await variantsOf(largeIds) : undefined;
  return ids.map((id, at) => ({
    id,
    name: names[at] as string,
    position: positions[at] as string,
    variants: large?.get(id) ?? keys[at]?.map((key, index) => ({ key, title: titles[at]?.[index] as string })) ?? [],
  }));
}
