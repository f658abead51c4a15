import { unescape as unescapeQuery } from 'node:querystring';
import { FoldexError, quote } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Prefix } from '../../dimensions/prefixes.ts';
import type { Point } from '../../dimensions/space.ts';
import { SHORTCUT_TYPE } from '../../schema/node-types.ts';
import { propertiesAt } from '../../schema/properties.ts';
import { byCodeUnit } from '../../text/collation.ts';
import { cleanText } from '../../text/title-path.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { FOLDERS_ONLY } from '../model/kinds.ts';
import { below, isWithin, type Lineage, pathOf, variantAt } from '../model/lineage.ts';
import { type Folder, propertyOf } from '../model/model.ts';
import type { Resolution } from '../model/responses.ts';
import { may } from '../permissions/caller.ts';
import { canRead } from '../permissions/visibility.ts';
import { childrenInView } from '../schedules/live-children.ts';
import { lastPlaceOf } from '../trash/trash.ts';
import { shownVariant, urlOf, viewOf } from './views.ts';

/** The folder at an address of today or of the past. The context's point only picks the host for a bare path. */
export async function resolveUrl(asked: ReadContext, url: string): Promise<Resolution> {
  const { reader } = asked;
  const address = splitUrl(asked, url);
  const context = { ...asked, point: address?.prefix.point ?? asked.point };
  const found = address && (await follow(context, null, address.slugs, new Set()));
  if (!found) throw new FoldexError('folder_not_found', `No folder has or had the address ${quote(url)}.`);

  const moved = urlOf(reader.schema, found, context.point) !== [address.prefix.text, ...address.slugs].join('/');
  const { target, outside } = await followShortcuts(context, found);
  const folder = await viewOf(context, target);
  const shortcut = isShortcut(reader, found) ? await viewOf(context, found) : undefined;
  return { folder, url: outside ?? folder.url ?? '', moved, ...(shortcut && { shortcut }) };
}

function splitUrl({ reader, point }: ReadContext, url: string): { prefix: Prefix; slugs: string[] } | undefined {
  const { prefixes, space } = reader.schema;
  const [, givenHost, path = ''] = /^(?:(?:https?:)?\/\/([^/?#]*))?([^?#]*)/.exec(url.toLowerCase()) ?? [];
  const usualHost = (prefixes.get(point) ?? prefixes.get(space.defaultPoint))?.host ?? null;
  const host = usualHost && (givenHost ?? usualHost);
  const steps = path.split('/').filter(Boolean).map(decoded);
  const onHost = [...prefixes.values()].filter((prefix) => prefix.host === host);
  const prefix = onHost.find(({ segment }) => segment === steps[0]) ?? onHost.find(({ segment }) => segment === '');
  const slugs = steps.slice(prefix?.segment ? 1 : 0);
  return prefix && slugs.length > 0 && slugs.length <= LIMITS.depth ? { prefix, slugs } : undefined;
}

/** Tries today's holder of each slug before its former ones, and goes back when the rest leads nowhere. */
async function follow(
  context: ReadContext,
  parentId: string | null,
  slugs: string[],
  tried: Set<string>,
): Promise<Lineage | undefined> {
  const [slug = '', ...rest] = slugs;
  for (const { id } of await holdersOf(context.reader, context.point, parentId, slug)) {
    const attempt = `${id} ${rest.length}`;
    if (tried.has(attempt)) continue;
    tried.add(attempt);
    const found = rest.length > 0 ? await follow(context, id, rest, tried) : await context.reader.lineage(id);
    if (found && canRead(context, found) && (await mayPass(context, id, found))) return found;
  }
  return undefined;
}

/** An old address must not confirm a folder on its way that the caller cannot read, unless it is still an ancestor. */
async function mayPass({ reader, caller, point }: ReadContext, id: string, found: Lineage): Promise<boolean> {
  if (isWithin(found, id) || (!caller.isPublic && may(caller, 'read', null, point))) return true;
  const place = await lastPlaceOf(reader, id);
  return !!place && may(caller, 'read', place, point);
}

function decoded(step: string): string {
  return cleanText(unescapeQuery(step)).toLowerCase();
}

async function holdersOf(reader: Reader, point: Point, parentId: string | null, slug: string): Promise<Folder[]> {
  const [children, former] = await Promise.all([reader.siblings(parentId, slug), reader.formerlyAt(parentId, slug)]);
  const wasRead = (address: { key: string; slug: string }): boolean =>
    address.slug === slug && point.chain.includes(address.key);
  const earlier = [
    // A point that gets a variant of its own gives up the slug of the one that it fell back to.
    ...children.filter(({ variants }) => variants.some(wasRead)),
    ...former.filter(({ formerAddresses }) =>
      formerAddresses.some((address) => address.parentId === parentId && wasRead(address)),
    ),
  ];
  return [
    ...children.filter((child) => variantAt(child, point)?.slug === slug),
    ...earlier.sort((a, b) => byCodeUnit(b.updatedAt, a.updatedAt)),
  ];
}

function isShortcut(reader: Reader, { folder }: Lineage): boolean {
  return reader.schema.types.of(folder.type).lineage.includes(SHORTCUT_TYPE);
}

/** A shortcut leads to its `targetFolder`, else to its `targetUrl`, else to its first child. */
async function followShortcuts(context: ReadContext, start: Lineage): Promise<{ target: Lineage; outside?: string }> {
  const { reader, point } = context;
  const passed = new Set<string>();
  let target = start;
  while (isShortcut(reader, target)) {
    const { folder } = target;
    if (passed.has(folder.id)) {
      throw new FoldexError(
        'shortcut_loop',
        `The shortcuts from ${pathOf(start)} form a loop. Change the target of one of them.`,
      );
    }
    passed.add(folder.id);
    const properties = propertiesAt(reader.schema.types.of(folder.type), folder, shownVariant(folder, point), point);
    const [id, outside] = [propertyOf(properties, 'targetFolder'), propertyOf(properties, 'targetUrl')];
    if (id === undefined && typeof outside === 'string') return { target, outside };
    const [child] =
      id === undefined
        ? await childrenInView(context, { parentIds: [folder.id], keys: point.chain, kinds: FOLDERS_ONLY, limit: 1 })
        : [];
    const next = child ? below(target, child) : typeof id === 'string' && (await reader.lineage(id));
    if (!next || !canRead(context, next)) {
      throw new FoldexError(
        'folder_not_found',
        `The shortcut ${pathOf(target)} leads to no folder here. Give it another target.`,
      );
    }
    target = next;
  }
  return { target };
}
