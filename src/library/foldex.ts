import type { App } from '../app.ts';
import { FoldexError } from '../common/errors.ts';
import { resultOf } from '../jobs/result-of.ts';
import type { SearchQuery, SuggestQuery } from '../search/requests.ts';
import type { SearchAnswer, SuggestAnswer } from '../search/responses.ts';
import type { Written } from '../tree/db/tree.ts';
import { Folders } from '../tree/folder-service.ts';
import { type CheckReport, checkTree } from '../tree/maintenance/check.ts';
import type * as Input from '../tree/model/requests.ts';
import type * as Answer from '../tree/model/responses.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import type { Removed } from '../tree/trash/trash.ts';

export interface WriteOptions {
  /** Refuses with `version_mismatch` unless the folder is at this version. */
  ifVersion?: number;
  /** A repeat with the same key within 24 hours changes nothing, and gets the first answer. */
  idempotencyKey?: string;
}

type Folder = Answer.FolderView;

type Reads =
  | 'get'
  | 'lookup'
  | 'subtree'
  | 'variants'
  | 'addresses'
  | 'associations'
  | 'foldersOf'
  | 'trash'
  | 'changes'
  | 'resolve'
  | 'schema';

/**
 * The tree at one point. `folder` is an id or a path. A refusal rejects with a `FoldexError`.
 * A write resolves once it is durable; long work, once it is complete.
 */
export interface Foldex extends Pick<Folders, Reads> {
  /** The same connection at another point, such as `language:de`. Associations made there belong to that variant. */
  at(dim: Input.DimInput): Foldex;
  roots(input?: Input.ChildrenInput): Promise<Answer.Page<Folder>>;
  children(folder: string, input?: Input.ChildrenInput): Promise<Answer.Page<Folder>>;
  create(input: Input.CreateInput, options?: WriteOptions): Promise<Folder>;
  ensure(titlePath: string): Promise<Folder>;
  update(folder: string, input: Input.UpdateInput, options?: WriteOptions): Promise<Folder>;
  move(folder: string, input: Input.MoveInput, options?: WriteOptions): Promise<Folder>;
  copy(folder: string, input: Input.CopyInput, options?: WriteOptions): Promise<Folder>;
  adopt(folder: string, input: Input.AdoptInput, options?: WriteOptions): Promise<Answer.Adopted>;
  delete(folder: string, input?: Input.RecursiveInput, options?: WriteOptions): Promise<Removed>;
  removeVariant(folder: string, input?: Input.RecursiveInput, options?: WriteOptions): Promise<Removed>;
  restore(trashId: string, input?: Input.RestoreInput): Promise<Folder>;
  purge(trashId: string): Promise<void>;
  associate(folder: string, ref: string): Promise<void>;
  dissociate(folder: string, ref: string): Promise<void>;
  dissociateEverywhere(ref: string): Promise<void>;
  batch(
    operations: Input.Operation[],
    options?: Pick<WriteOptions, 'idempotencyKey'>,
  ): Promise<Answer.BatchResults['results']>;
  /** Shows all that was written before the call, unless `minSeq` asks for less. */
  search(query?: SearchQuery): Promise<SearchAnswer>;
  suggest(query: SuggestQuery): Promise<SuggestAnswer>;
  check(): Promise<CheckReport>;
  /** Ends the connection, for every point. */
  close(): Promise<void>;
}

export function foldexAt(app: App, caller: Caller, dim?: Input.DimInput): Foldex {
  const folders = ({ ifVersion: version, idempotencyKey }: WriteOptions = {}): Folders =>
    new Folders(app.tree, caller, { dim, idempotencyKey, expected: version === undefined ? undefined : [{ version }] });
  const plain = folders();
  const value = async <T>(write: Promise<Written<T>>): Promise<T> => (await write).value;
  const finished = async <T>(write: Promise<Written<Answer.Outcome<T>>>): Promise<T> =>
    resultOf(app.jobs, await value(write));
  const indexed = async ({ minSeq = 'latest' }: Pick<SearchQuery, 'minSeq'>): Promise<void> => {
    const last = await app.tree.read(({ head }) => head.seq);
    if (await app.indexer.catchUp(typeof minSeq === 'number' ? Math.min(minSeq, last) : last)) return;
    throw new FoldexError('index_behind', 'The index makes no progress. Try again, and see "foldex index status".');
  };
  return {
    at: (other) => foldexAt(app, caller, other),
    get: (...args) => plain.get(...args),
    lookup: (...args) => plain.lookup(...args),
    roots: (input) => plain.children(null, input),
    children: (...args) => plain.children(...args),
    subtree: (...args) => plain.subtree(...args),
    variants: (...args) => plain.variants(...args),
    addresses: (...args) => plain.addresses(...args),
    associations: (...args) => plain.associations(...args),
    foldersOf: (...args) => plain.foldersOf(...args),
    trash: (...args) => plain.trash(...args),
    changes: (...args) => plain.changes(...args),
    resolve: (...args) => plain.resolve(...args),
    schema: () => plain.schema(),
    create: (input, options) => value(folders(options).create(input)),
    ensure: async (titlePath) => (await value(plain.ensure({ titlePath }))).folder,
    update: (folder, input, options) => value(folders(options).update(folder, input)),
    move: (folder, input, options) => value(folders(options).move(folder, input)),
    copy: (folder, input, options) => finished(folders(options).copy(folder, input)),
    adopt: (folder, input, options) => finished(folders(options).adopt(folder, input)),
    delete: (folder, input, options) => value(folders(options).delete(folder, input)),
    removeVariant: (folder, input, options) => finished(folders(options).removeVariant(folder, input)),
    async restore(trashId, input) {
      const { folder, jobId } = await value(plain.restore(trashId, input));
      if (jobId) await app.jobs.finish(jobId);
      return folder;
    },
    purge: async (trashId) => void (await finished(plain.purge(trashId))),
    associate: async (folder, ref) => void (await plain.associate(folder, ref)),
    dissociate: async (folder, ref) => void (await plain.dissociate(folder, ref)),
    dissociateEverywhere: async (ref) => void (await plain.dissociateEverywhere(ref)),
    batch: async (operations, options) => (await value(folders(options).batch({ operations }))).results,
    search: (query = {}) => indexed(query).then(() => app.search.search(caller, dim, query)),
    suggest: (query) => indexed(query).then(() => app.search.suggest(caller, dim, query)),
    check: () => checkTree(app.tree),
    close: () => app.close(),
  };
}
