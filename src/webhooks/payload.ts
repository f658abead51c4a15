import { changeView } from '../changes/list-changes.ts';
import { PastPlaces, type Place } from '../changes/past-places.ts';
import type { Reader } from '../tree/db/reader.ts';
import type { Change } from '../tree/model/model.ts';
import type { ChangeView } from '../tree/model/responses.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import type { StoredWebhook } from './webhook.ts';

/** Reads all of the tree but is no admin, so that the roles are never sent. */
const RECEIVER: Caller = {
  name: 'webhook',
  admin: false,
  grants: [{ actions: ['read'], under: '/' }],
  guardedPaths: [],
};

/** A change of these fields reaches into the subtree, through its addresses, breadcrumbs or live view. */
const REACHING = ['parentId', 'name', 'title', 'slug', 'schedule', 'live'];

export interface DeliveredChange extends ChangeView {
  /** The addresses that it touched, before and after. Each stands for all below it too. */
  urls: string[];
}

/** Those of the changes that the webhook asks for, as they are delivered. */
export async function payloadOf(
  reader: Reader,
  { under, kinds }: StoredWebhook,
  changes: readonly Change[],
): Promise<DeliveredChange[]> {
  const { space } = reader.schema;
  const past = new PastPlaces(reader, changes[0] as Change);
  const context = { reader, caller: RECEIVER, point: space.defaultPoint };
  const placesOf = async (id: string, { seq }: Change): Promise<Place[]> =>
    [await past.at(id, seq - 1), await past.at(id, seq)].filter((place) => !!place);
  const passes = (places: Place[], id: string): boolean => places.some((place) => place.some((at) => at.id === id));

  const delivered = async (change: Change): Promise<DeliveredChange[]> => {
    const { folderId, kind, fields } = change;
    if (kinds ? !kinds.includes(kind) : kind === 'reindexed') return [];
    // New settings may change any address, so they touch the top of each point.
    const places = folderId === null ? [[]] : await placesOf(folderId, change);
    if (under !== null && folderId !== null && !passes(places, under)) {
      const reaches = kind === 'deleted' || kind === 'restored' || fields.some(({ field }) => REACHING.includes(field));
      if (!reaches || !passes(await placesOf(under, change), folderId)) return [];
    }
    const view = await changeView(context, change);
    const urls = space.points.flatMap((point) => places.flatMap((place) => past.urlOf(place, point) ?? []));
    return view ? [{ ...view, urls: kind === 'reindexed' ? [] : [...new Set(urls)] }] : [];
  };
  const payload: DeliveredChange[] = [];
  const waiting = [...changes];
  for await (const { length } of reader.idRuns(changes.map(({ folderId }) => folderId ?? ''))) {
    payload.push(...(await Promise.all(waiting.splice(0, length).map(delivered))).flat());
  }
  return payload;
}
