import { z } from 'zod';
import { AssociateInput } from '../../tree/associations/associate.ts';
import { SetRefsInput } from '../../tree/associations/order-refs.ts';
import { SetFoldersInput } from '../../tree/associations/set-folders.ts';
import { AssociationsInput, LookupRefsInput, PageInput, Ref } from '../../tree/model/requests.ts';
import { AssociationView, pageOf, RefFolders } from '../../tree/model/responses.ts';
import { oncePerKey } from '../router/once-per-key.ts';
import { found, route, written } from '../router/route.ts';
import { FolderPage, OnFolder } from './schemas.ts';

const OnRef = z.object({ ref: Ref });

const ofOneFolder = {
  path: '/v1/folders/{folder}/associations/{ref}',
  description: "With `dim`, for that point's variant alone; without, at every point.",
  traits: ['point', 'write', 'ifMatch'],
  params: OnFolder.extend(OnRef.shape),
  answers: { 204: null },
} as const;

export const listAssociations = route({
  method: 'get',
  path: '/v1/folders/{folder}/associations',
  summary: 'List the refs of a folder or a subtree',
  traits: ['point', 'view'],
  params: OnFolder,
  query: AssociationsInput,
  answers: { 200: pageOf(AssociationView) },
  refusals: ['cursor_expired'],
  handle: ({ folders, params, query }) => found(folders.associations(params.folder, query)),
});

export const associate = route({
  ...ofOneFolder,
  method: 'put',
  summary: 'Tie a ref to a folder, or place it there',
  body: AssociateInput,
  example: { before: 'sku:1043' },
  refusals: ['parent_not_in_dimension', 'title_taken'],
  handle: (call) => written(call.foldersAt(call.namedDim).associate(call.params.folder, call.params.ref, call.body)),
});

export const dissociate = route({
  ...ofOneFolder,
  method: 'delete',
  summary: 'Remove a ref from a folder',
  refusals: ['parent_not_in_dimension', 'title_taken'],
  handle: (call) => written(call.foldersAt(call.namedDim).dissociate(call.params.folder, call.params.ref)),
});

export const listFoldersOfRef = route({
  method: 'get',
  path: '/v1/associations/{ref}/folders',
  summary: 'List the folders that have a ref',
  traits: ['point', 'view'],
  params: OnRef,
  query: PageInput,
  answers: { 200: FolderPage },
  handle: ({ folders, params, query }) => found(folders.foldersOf(params.ref, query)),
});

export const dissociateEverywhere = route({
  method: 'delete',
  path: '/v1/associations/{ref}',
  summary: 'Remove a ref from all folders',
  traits: ['write'],
  params: OnRef,
  answers: { 204: null },
  handle: (call) => written(oncePerKey(call, () => call.folders.dissociateEverywhere(call.params.ref))),
});

export const setRefs = route({
  method: 'put',
  path: '/v1/folders/{folder}/associations',
  summary: "Set a folder's refs and their order",
  description: 'At every point, all or nothing.',
  traits: ['point', 'write', 'ifMatch'],
  params: OnFolder,
  body: SetRefsInput,
  example: { refs: ['sku:1043', 'sku:1042'] },
  answers: { 204: null },
  handle: ({ folders, params, body }) => written(folders.setRefs(params.folder, body)),
});

export const setFoldersOfRef = route({
  method: 'put',
  path: '/v1/associations/{ref}/folders',
  summary: "Set a ref's folders",
  description: 'At every point, all or nothing. The first is its primary one, and is listed first.',
  traits: ['point', 'write'],
  params: OnRef,
  body: SetFoldersInput,
  example: { folders: ['/fruit/apples', '/offers'] },
  answers: { 204: null },
  refusals: ['folder_not_found'],
  handle: ({ folders, params, body }) => written(folders.setFolders(params.ref, body)),
});

export const lookupRefs = route({
  method: 'post',
  path: '/v1/associations/lookup',
  summary: 'Read the folders of many refs at once',
  traits: ['point', 'view'],
  body: LookupRefsInput,
  example: { refs: ['sku:1042', 'sku:1043'] },
  answers: { 200: z.object({ items: z.array(RefFolders) }) },
  handle: ({ folders, body }) => found(folders.lookupRefs(body)),
});
