import { trashCreated } from '../actions/remove.ts';
import { api, type Folder, hasCode, type Input, messageOf, noticeSignOut } from '../data/api.ts';
import { runBatch } from '../data/batches.ts';
import { nameOf, outermost } from '../data/kinds.ts';
import { knownSeq } from '../data/live.ts';
import { labelOf } from '../data/points.ts';
import type { Workspace } from '../data/workspace.ts';
import { createStore } from '../state/store.ts';
import { warnWhile } from '../state/unsaved.ts';
import { asLongAction } from '../state/writes.ts';
import { quoted } from '../ui/format.ts';
import { record } from '../undo/undo.tsx';
import type { Picked } from './picked-files.ts';
import { type Sending, sendFile } from './send-file.ts';

export type ClashChoice = 'replace' | 'rename' | 'skip';

export interface Upload {
  id: number;
  name: string;
  size: number;
  sent: number;
  state: 'waiting' | 'sending' | 'done' | 'skipped' | 'cancelled' | 'failed';
  error?: string;
  control: AbortController;
}

/** A browser has six connections to a host, and the page needs the others. */
const AT_ONCE = 3;
const REDRAW_MS = 100;

/** The uploads go on while the editor looks elsewhere. */
export const uploads = createStore<Upload[]>([]);
export const clash = createStore<{ name: string; answer(choice: ClashChoice, isForAll: boolean): void } | null>(null);

let lastId = 0;
let redraw: number | undefined;
let questions: Promise<unknown> = Promise.resolve();

export function isUnderWay({ state }: Upload): boolean {
  return state === 'waiting' || state === 'sending';
}

warnWhile(() => uploads.get().some(isUnderWay));

function update(upload: Upload, news: Partial<Upload>): void {
  Object.assign(upload, news);
  if (redraw !== undefined) return;
  redraw = setTimeout(() => {
    redraw = undefined;
    uploads.set([...uploads.get()]);
  }, REDRAW_MS);
}

function enlist(names: { name: string; size: number }[]): Upload[] {
  const added = names.map(
    (named): Upload => ({ ...named, id: ++lastId, sent: 0, state: 'waiting', control: new AbortController() }),
  );
  uploads.set([...(uploads.get().some(isUnderWay) ? uploads.get() : []), ...added]);
  return added;
}

export function cancelUpload(upload: Upload): void {
  // Once all bytes are there the service stores them, whether or not anyone waits for its answer.
  if (!isUnderWay(upload) || (upload.state === 'sending' && upload.sent === upload.size)) return;
  upload.control.abort();
  update(upload, { state: 'cancelled' });
}

function transmit(
  { session }: Workspace,
  upload: Upload,
  method: Sending['method'],
  url: string,
  file: File,
): Promise<Folder> {
  const { signal } = upload.control;
  signal.throwIfAborted();
  update(upload, { state: 'sending', sent: 0 });
  return sendFile({
    method,
    url,
    file,
    signal,
    csrfToken: session.csrfToken,
    onProgress: (sent) => update(upload, { sent }),
  });
}

/** Runs one upload's work, and shows how it ended. */
async function settle(upload: Upload, work: () => Promise<'done' | 'skipped'>): Promise<void> {
  try {
    upload.control.signal.throwIfAborted();
    update(upload, { state: await work() });
  } catch (error) {
    noticeSignOut(error);
    update(
      upload,
      upload.control.signal.aborted ? { state: 'cancelled' } : { state: 'failed', error: messageOf(error) },
    );
  }
}

/** Uploads into a folder, with a subfolder for each directory, as one step for undo. */
export function uploadAll(workspace: Workspace, target: Folder, picked: Picked[]): Promise<void> {
  return asLongAction(`Uploading into ${quoted(target.title)}`, () => uploadInto(workspace, target, picked));
}

async function uploadInto(workspace: Workspace, target: Folder, picked: Picked[]): Promise<void> {
  const { dim } = workspace;
  const created: Folder[] = [];
  const replaced: Folder[] = [];
  const folders = new Map<string, Promise<Folder>>();
  let choiceForAll: ClashChoice | undefined;

  const subfolder = async (parent: Folder, title: string): Promise<Folder> => {
    try {
      const folder = await api.createFolder({ parent: parent.id, title, dim });
      created.push(folder);
      return folder;
    } catch (error) {
      if (!hasCode(error, 'title_taken')) throw error;
      return api.lookupFolder({ titlePath: `${parent.titlePath}/${title.replace(/[\\/]/g, '\\$&')}`, dim });
    }
  };
  const folderAt = (directories: string[]): Promise<Folder> => {
    const [key, title] = [directories.join('/'), directories.at(-1)];
    if (title === undefined) return Promise.resolve(target);
    if (!folders.has(key))
      folders.set(
        key,
        folderAt(directories.slice(0, -1)).then((parent) => subfolder(parent, title)),
      );
    return folders.get(key) as Promise<Folder>;
  };
  const ask = (name: string): Promise<ClashChoice> => {
    const answered = questions.then(
      () =>
        choiceForAll ??
        new Promise<ClashChoice>((resolve) =>
          clash.set({
            name,
            answer(choice, isForAll) {
              if (isForAll) choiceForAll = choice;
              clash.set(null);
              resolve(choice);
            },
          }),
        ),
    );
    questions = answered;
    return answered;
  };
  const uploadOne = async (upload: Upload, { directories, file }: Picked): Promise<'done' | 'skipped'> => {
    const { id: folder } = await folderAt(directories);
    if (!file) return 'done';
    const send = (onConflict: 'fail' | 'rename' | 'replace'): Promise<Folder> =>
      transmit(
        workspace,
        upload,
        'POST',
        api.url('uploadFile', { folder, title: file.name, onConflict } as Input<'uploadFile'>),
        file,
      );
    try {
      created.push(await send('fail'));
    } catch (error) {
      if (!hasCode(error, 'title_taken')) throw error;
      update(upload, { state: 'waiting', sent: 0 });
      const [choice, askedAt] = [await ask(upload.name), knownSeq()];
      if (choice === 'skip') return 'skipped';
      const node = await send(choice);
      if (choice === 'rename') created.push(node);
      else if (await hasNewRevision(node, askedAt)) replaced.push(node);
    }
    return 'done';
  };

  const listed = enlist(
    picked.map(({ directories, file }) => ({
      name: [...directories, file?.name ?? ''].join('/'),
      size: file?.size ?? 0,
    })),
  );
  const waiting = listed.entries();
  const work = async (): Promise<void> => {
    for (const [index, upload] of waiting) await settle(upload, () => uploadOne(upload, picked[index] as Picked));
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  if (created.length + replaced.length === 0) return;
  const tops = outermost(created);
  const revertAll = async (back: number): Promise<void> => {
    for (const node of replaced) await revertTo(node, (node.file?.revision ?? 0) - back);
  };
  record({
    name: `Upload ${nameOf([...tops, ...replaced])}`,
    undo: () => trashCreated(tops).then(() => revertAll(1)),
    redo: () => runBatch(tops.map(({ id }) => ({ op: 'restore', id }))).then(() => revertAll(0)),
  });
}

/** The bytes that a file has already make no revision, and leave nothing to undo. */
async function hasNewRevision({ id, file }: Folder, after: number): Promise<boolean> {
  const { items } = await api.listChanges({ folder: id, after });
  return items.some(({ fields }) => fields.some(({ field, to }) => field === 'file.revision' && to === file?.revision));
}

export function revertTo({ id, variant }: Folder, revision: number): Promise<Folder> {
  return api.revertFile({ folder: id, dim: labelOf(variant), revision });
}

/** Gives the shown edition new bytes, or with `isNewEdition` makes one for the chosen language. */
export async function replaceBytes(
  workspace: Workspace,
  node: Folder,
  file: File,
  isNewEdition: boolean,
): Promise<void> {
  const dim = isNewEdition ? workspace.point.label : labelOf(node.variant);
  const [upload] = enlist([{ name: file.name, size: file.size }]) as [Upload];
  const replace = async (): Promise<'done' | 'skipped'> => {
    const saved = await transmit(
      workspace,
      upload,
      'PUT',
      api.url('replaceFile', { folder: node.id, dim } as Input<'replaceFile'>),
      file,
    );
    if (saved.version === node.version) return 'skipped';
    record({
      name: `Replace ${quoted(node.title)}`,
      undo: () =>
        isNewEdition ? api.removeVariant({ folder: node.id, dim }) : revertTo(node, node.file?.revision ?? 0),
      redo: () =>
        isNewEdition ? api.replaceFile({ folder: node.id, dim, file }) : revertTo(saved, saved.file?.revision ?? 0),
    });
    return 'done';
  };
  await asLongAction(`Replacing ${quoted(node.title)}`, () => settle(upload, replace));
}
