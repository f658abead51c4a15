import { z } from 'zod';
import { AssociationsInput, PageInput, Ref } from '../../tree/model/requests.ts';
import { AssociationView, pageOf } from '../../tree/model/responses.ts';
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
  summary: 'Tie a ref to a folder',
  refusals: ['parent_not_in_dimension', 'title_taken'],
  handle: (call) => written(call.foldersAt(call.namedDim).associate(call.params.folder, call.params.ref)),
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
