import { pipeline } from 'node:stream/promises';
import { ChildrenInput, LookupInput, SubtreeInput } from '../../tree/model/requests.ts';
import { FolderView } from '../../tree/model/responses.ts';
import { nestedJson } from '../router/nested-json.ts';
import { found, route } from '../router/route.ts';
import { FolderPage, FolderTree, OnFolder } from './schemas.ts';

export const listRoots = route({
  method: 'get',
  path: '/v1/folders',
  summary: 'List the roots',
  description: 'A caller who may read only parts of the tree gets the tops of those parts.',
  traits: ['point'],
  query: ChildrenInput,
  answers: { 200: FolderPage },
  handle: ({ folders, query }) => found(folders.children(null, query)),
});

export const getFolder = route({
  method: 'get',
  path: '/v1/folders/{folder}',
  summary: 'Read a folder',
  traits: ['point', 'etag'],
  params: OnFolder,
  answers: { 200: FolderView },
  handle: ({ folders, params }) => found(folders.get(params.folder)),
});

export const listChildren = route({
  method: 'get',
  path: '/v1/folders/{folder}/children',
  summary: "List a folder's children",
  traits: ['point'],
  params: OnFolder,
  query: ChildrenInput,
  answers: { 200: FolderPage },
  handle: ({ folders, params, query }) => found(folders.children(params.folder, query)),
});

export const getTree = route({
  method: 'get',
  path: '/v1/folders/{folder}/tree',
  summary: 'Read a subtree',
  description: 'The answer is streamed. At `depth`, `children` is empty and `hasChildren` tells whether there is more.',
  traits: ['point'],
  params: OnFolder,
  query: SubtreeInput,
  answers: { 200: FolderTree },
  handle: async ({ folders, params, query, res }) => {
    const chunks = nestedJson(folders.subtree(params.folder, query));
    // A refusal comes with the first chunk, while it can still set the status.
    const { value: first } = await chunks.next();
    res.type('json').write(first);
    await pipeline(chunks, res);
    return undefined;
  },
});

export const lookupFolder = route({
  method: 'get',
  path: '/v1/lookup',
  summary: 'Find a folder by path, title path or external id',
  description: 'Give exactly one of the three. A title path ignores case.',
  traits: ['point', 'etag'],
  query: LookupInput,
  answers: { 200: FolderView },
  refusals: ['folder_not_found', 'ambiguous_title_path'],
  handle: ({ folders, query }) => found(folders.lookup(query)),
});
