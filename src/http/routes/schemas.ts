import { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import { fieldsError } from '../../common/parse.ts';
import { ItemFilter } from '../../schema/roles.ts';
import { FolderRef, PageInput } from '../../tree/model/requests.ts';
import { FolderView, type Page, pageOf } from '../../tree/model/responses.ts';
import { WRITE_ACTIONS } from '../../tree/permissions/caller.ts';

export const OnFolder = z.object({ folder: FolderRef });
export const OnId = z.object({ id: z.string().regex(/^[\w-]{1,64}$/, 'this is not an id') });

export const FolderPage = pageOf(FolderView);

export const FolderTree: z.ZodType = FolderView.extend({ children: z.array(z.lazy(() => FolderTree)) });

export const Grant = z.object({
  actions: z.array(z.enum(['read', 'browse', ...WRITE_ACTIONS])),
  under: z.string().describe('An id or a path; `/` is the whole tree.'),
  points: z.array(z.record(z.string(), z.string())).optional().describe('Without it, at every point.'),
  only: ItemFilter.optional(),
  except: ItemFilter.optional(),
});

export const SessionView = z.object({
  open: z.boolean().describe('No token has been made yet, so everybody is an admin.'),
  via: z.enum(['open', 'anonymous', 'bearer', 'session']),
  name: z.string().describe('As the journal records it.'),
  roles: z.array(z.string()),
  admin: z.boolean().describe('May do everything, whatever `grants` holds.'),
  grants: z.array(Grant),
  dim: z.string().nullable().describe("The session's point, for requests without `dim`."),
  csrfToken: z.string().nullable().describe('In a session, writes send it in the header `Foldex-CSRF`.'),
});

export const Health = z.object({ status: z.literal('ok') });

/** The paging of a list with at most one item for each point. By default it is one page. */
export const ShortPageInput = PageInput.extend({ limit: PageInput.shape.limit.unwrap().default(LIMITS.items) });

export function shortPage<Item>({ items }: Page<Item>, input: z.output<typeof ShortPageInput>): Page<Item> {
  const { limit, cursor = '0' } = input;
  if (!/^\d{1,4}$/.test(cursor)) {
    throw fieldsError('invalid_request', [{ field: 'cursor', message: 'pass the nextCursor of the page before' }]);
  }
  const end = Number(cursor) + limit;
  return { items: items.slice(Number(cursor), end), nextCursor: end < items.length ? String(end) : null };
}
