import { setTimeout } from 'node:timers/promises';
import { listChanges } from '../changes/list-changes.ts';
import { parse } from '../common/parse.ts';
import { dissociateEverywhere } from './associations/associate.ts';
import { listAssociations, listFoldersOf } from './associations/list-associations.ts';
import { once } from './db/idempotency.ts';
import type { Transaction } from './db/transaction.ts';
import type { Tree, Written } from './db/tree.ts';
import { listChildren } from './folders/list-children.ts';
import { listSubtree, type SubtreeItem } from './folders/list-subtree.ts';
import {
  type ReadContext,
  requireFolder,
  requireKnown,
  requireShown,
  requireTitlePath,
  requireVisible,
} from './folders/locate.ts';
import { resolveUrl } from './folders/resolve-url.ts';
import { schemaView, viewOf, viewsOf } from './folders/views.ts';
import type { Lineage } from './model/lineage.ts';
import * as Input from './model/requests.ts';
import type * as Answer from './model/responses.ts';
import { type Expectation, type Operation, type Results, runBatch, runOperation } from './operations.ts';
import type { Caller } from './permissions/caller.ts';
import { listTrash } from './trash/list-trash.ts';
import { type Purged, purge } from './trash/purge.ts';
import { listAddresses, listVariants } from './variants/list-variants.ts';

export interface FoldersOptions {
  /** The point. An association made with it belongs to that point's variant alone. */
  dim?: Input.DimInput;
  /** A write goes ahead only when its folder is at one of these versions. */
  expected?: Expectation;
  /** A repeat of a write with this key changes nothing, and gets the first answer. */
  idempotencyKey?: string;
}

type Write<Op extends keyof Results> = Promise<Written<Results[Op]>>;
type FolderPage = Promise<Answer.Page<Answer.FolderView>>;

/** How often a waiting feed looks for other processes' changes. */
const POLL_MS = 200;

/** Every tree operation, for one caller. It checks its input and the caller's rights. `folder` is an id or a path. */
export class Folders {
  constructor(
    private readonly tree: Tree,
    private readonly caller: Caller,
    private readonly options: FoldersOptions = {},
  ) {}

  create(input: Input.CreateInput): Write<'create'> {
    return this.#run('create', input);
  }

  ensure(input: Input.EnsureInput): Write<'ensure'> {
    return this.#run('ensure', input);
  }

  update(folder: string, input: Input.UpdateInput): Write<'update'> {
    return this.#run('update', { ...input, folder });
  }

  move(folder: string, input: Input.MoveInput): Write<'move'> {
    return this.#run('move', { ...input, folder });
  }

  copy(folder: string, input: Input.CopyInput): Write<'copy'> {
    return this.#run('copy', { ...input, folder });
  }

  adopt(folder: string, input: Input.AdoptInput): Write<'adopt'> {
    return this.#run('adopt', { ...input, folder });
  }

  delete(folder: string, input: Input.RecursiveInput = {}): Write<'delete'> {
    return this.#run('delete', { ...input, folder });
  }

  removeVariant(folder: string, input: Input.RecursiveInput = {}): Write<'removeVariant'> {
    return this.#run('removeVariant', { ...input, folder });
  }

  restore(id: string, input: Input.RestoreInput = {}): Write<'restore'> {
    return this.#run('restore', { ...input, id });
  }

  associate(folder: string, ref: string): Write<'associate'> {
    return this.#run('associate', { folder, ref });
  }

  dissociate(folder: string, ref: string): Write<'dissociate'> {
    return this.#run('dissociate', { folder, ref });
  }

  async dissociateEverywhere(ref: string): Promise<Written<null>> {
    return { value: null, seq: await dissociateEverywhere(this.tree, this.caller, parse(Input.Ref, ref)) };
  }

  async purge(id: string): Promise<Written<Answer.Outcome<Purged>>> {
    const trashId = parse(Input.FolderRef, id);
    return this.#write({ purge: trashId }, (tx) => purge(tx, trashId));
  }

  async batch(input: Input.BatchInput): Promise<Written<Answer.BatchResults>> {
    const { operations } = parse(Input.BatchInput, input);
    const { dim } = this.options;
    return this.#write({ operations, dim }, (tx) => runBatch(tx, operations, dim), true);
  }

  get(folder: string): Promise<Answer.FolderView> {
    return this.#view((scope) => visible(scope, folder));
  }

  lookup(input: Input.LookupInput): Promise<Answer.FolderView> {
    return this.#view(async (scope) => {
      const { path, titlePath, externalId = '' } = parse(Input.LookupInput, input);
      if (path) return requireVisible(scope, `/${path.replace(/^\//, '')}`);
      if (titlePath) return requireTitlePath(scope, titlePath);
      return requireShown(
        scope,
        requireKnown(scope, await scope.reader.byExternalId(externalId), externalId),
        externalId,
      );
    });
  }

  /** With `null`, the roots: for a caller who may read only parts of the tree, the tops of those parts. */
  children(folder: string | null, input: Input.ChildrenInput = {}): FolderPage {
    return this.#views(async (scope) =>
      listChildren(scope, folder === null ? null : await visible(scope, folder), parse(Input.ChildrenInput, input)),
    );
  }

  async *subtree(folder: string, input: Input.SubtreeInput = {}): AsyncGenerator<SubtreeItem> {
    yield* listSubtree((work) => this.#read(work), parse(Input.FolderRef, folder), parse(Input.SubtreeInput, input));
  }

  variants(folder: string): Promise<Answer.Page<Answer.VariantView>> {
    return this.#read(async (scope) => ({ items: listVariants(scope, await known(scope, folder)), nextCursor: null }));
  }

  addresses(folder: string): Promise<Answer.Page<Answer.AddressView>> {
    return this.#read(async (scope) => ({ items: listAddresses(scope, await known(scope, folder)), nextCursor: null }));
  }

  associations(folder: string, input: Input.AssociationsInput = {}): Promise<Answer.Page<Answer.AssociationView>> {
    return this.#read(async (scope) =>
      listAssociations(scope, await visible(scope, folder), parse(Input.AssociationsInput, input)),
    );
  }

  foldersOf(ref: string, input: Input.PageInput = {}): FolderPage {
    return this.#views((scope) => listFoldersOf(scope, parse(Input.Ref, ref), parse(Input.PageInput, input)));
  }

  trash(input: Input.PageInput = {}): Promise<Answer.Page<Answer.TrashView>> {
    return this.#read((scope) => listTrash(scope, this.tree.store.records, parse(Input.PageInput, input)));
  }

  /** With `wait`, an empty page comes only after that many seconds, or when `signal` aborts. */
  async changes(input: Input.ChangesInput = {}, signal?: AbortSignal): Promise<Answer.ChangePage> {
    let query = parse(Input.ChangesInput, input);
    for (const deadline = Date.now() + (query.wait ?? 0) * 1000; ; ) {
      const woken = new AbortController();
      const stopListening = this.tree.onCommit(() => woken.abort());
      try {
        const page = await this.#read((scope) => listChanges(scope, query));
        if (page.items.length > 0 || Date.now() >= deadline || signal?.aborted) return page;
        query = { ...query, after: page.seq, cursor: undefined };
        if (page.nextCursor === null) await setTimeout(POLL_MS, undefined, { signal: woken.signal }).catch(() => {});
      } finally {
        stopListening();
      }
    }
  }

  resolve(url: string): Promise<Answer.Resolution> {
    return this.#read((scope) => resolveUrl(scope, parse(Input.FolderRef, url)));
  }

  schema(): Promise<Answer.SchemaView> {
    return this.tree.read((reader) => schemaView(reader.schema));
  }

  async #run<Op extends keyof Results>(op: Op, input: object): Write<Op> {
    const { dim, expected } = this.options;
    const operation = parse(Input.Operation, { ...input, op, dim }) as Extract<Operation, { op: Op }>;
    return this.#write(operation, (tx) => runOperation<Op>(tx, operation, expected));
  }

  async #write<T>(request: object, run: (tx: Transaction) => Promise<T>, bulk = false): Promise<Written<T>> {
    const { idempotencyKey: key } = this.options;
    if (key === undefined) return this.tree.write(this.caller, run, { bulk });
    const runOnce = (tx: Transaction): Promise<Written<T>> =>
      once(tx, key, request, async () => ({ value: await run(tx), seq: tx.seq }));
    return (await this.tree.write(this.caller, runOnce, { bulk })).value;
  }

  #read<T>(work: (scope: ReadContext) => Promise<T>): Promise<T> {
    return this.tree.read((reader) =>
      work({ reader, caller: this.caller, point: reader.schema.space.point(this.options.dim) }),
    );
  }

  #view(find: (scope: ReadContext) => Promise<Lineage>): Promise<Answer.FolderView> {
    return this.#read(async (scope) => viewOf(scope.reader, await find(scope), scope.point));
  }

  #views(list: (scope: ReadContext) => Promise<Answer.Page<Lineage>>): FolderPage {
    return this.#read(async (scope) => {
      const page = await list(scope);
      return { ...page, items: await viewsOf(scope.reader, page.items, scope.point) };
    });
  }
}

function visible(scope: ReadContext, folder: string): Promise<Lineage> {
  return requireVisible(scope, parse(Input.FolderRef, folder));
}

function known(scope: ReadContext, folder: string): Promise<Lineage> {
  return requireFolder(scope, parse(Input.FolderRef, folder));
}
