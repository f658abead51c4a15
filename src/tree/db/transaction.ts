import type { Point } from '../../dimensions/space.ts';
import { type Schema, SETTINGS } from '../../schema/schema.ts';
import { FOLDERS_ONLY, kindOf } from '../model/kinds.ts';
import { type Lineage, variantAt } from '../model/lineage.ts';
import { mentionKey, siblingKey } from '../model/lookup-keys.ts';
import type { Association, Change, FieldChange, Folder } from '../model/model.ts';
import type { Caller } from '../permissions/caller.ts';
import type { Budget } from './budget.ts';
import type { Loader } from './loader.ts';
import type { ReadContext } from './reader.ts';
import { Reader } from './reader.ts';
import { type AssociationQuery, byPlace, type ChildQuery, cut, type Place, type Slice } from './store.ts';
import { associationKey, WriteSet } from './write-set.ts';

/** A journal entry has to fit a MongoDB document, so a larger change takes several. */
const CHANGE_LENGTH = 1_000_000;

/**
 * One command's view of the tree: the snapshot with all earlier writes on top. Its writing methods check no rule;
 * operations go through `saveFolder`. Reads may run concurrently, writes may not.
 */
export class Transaction extends Reader {
  readonly now = new Date().toISOString();
  /** Set when the command is a caller's request, which is refused once it exceeds the budget. */
  budget: Budget | undefined;

  constructor(
    loader: Loader,
    private readonly writeSet: WriteSet,
    readonly caller: Caller,
  ) {
    super(loader, writeSet.schema);
  }

  /** A transaction on a reader's snapshot that is never committed. It takes no lock, and shows what writes would do. */
  static rehearsal(reader: Reader, caller: Caller): Transaction {
    return new Transaction(reader.loader, new WriteSet(reader.head, reader.schema), caller);
  }

  override get schema(): Schema {
    return this.writeSet.schema;
  }

  /** The journal position of the last change so far. */
  get seq(): number {
    return this.writeSet.seq;
  }

  /** About the bytes that the transaction has written so far, earlier commands included. */
  get writtenBytes(): number {
    return this.writeSet.bytes;
  }

  get writtenAssociations(): number {
    return this.writeSet.associations.size;
  }

  /** `before` is the folder as this transaction reads it now, or `null` for a new one. */
  put(before: Folder | null, after: Folder): void {
    const isFirst = !this.writeSet.folders.has(after.id);
    this.writeSet.setFolder(after.id, before, after);
    this.#spend(isFirst ? 1 : 0);
  }

  purge(folder: Folder): void {
    this.writeSet.setFolder(folder.id, folder, null);
  }

  /** Adds an association that is absent, or removes one that is present. The caller must have checked which it is. */
  setAssociation(association: Association, isPresent: boolean): void {
    this.writeSet.setAssociation(association, isPresent);
    this.#spend(0);
  }

  /** `undefined` deletes the record. */
  setRecord(kind: string, id: string, value: unknown): void {
    this.writeSet.setRecord(kind, id, value);
  }

  setSchema(schema: Schema): void {
    this.setRecord(SETTINGS, SETTINGS, schema.record);
    this.writeSet.schema = schema;
  }

  /** Appends to the journal an entry about a node that is not written itself. */
  announce({ id, kind }: Folder, fields: readonly FieldChange[]): void {
    this.writeSet.kinds.set(id, kind);
    this.log('updated', id, fields);
  }

  /** Appends to the journal. The node must have been written before. */
  log(kind: Change['kind'], folderId: string | null, fields: readonly FieldChange[] = []): void {
    const length = kind === 'created' ? 100 * fields.length : JSON.stringify(fields).length;
    if (kind !== 'created' && fields.length > 1 && length > CHANGE_LENGTH) {
      this.log(kind, folderId, fields.slice(0, fields.length >> 1));
      this.log(kind === 'moved' ? 'updated' : kind, folderId, fields.slice(fields.length >> 1));
      return;
    }
    const change = { seq: this.seq + 1, at: this.now, actor: this.caller.name, kind, folderId, fields };
    const nodeKind = folderId === null ? undefined : this.writeSet.kinds.get(folderId);
    this.writeSet.changes.push(nodeKind ? Object.assign(change, { nodeKind }) : change);
    this.writeSet.bytes += length;
  }

  override async folder(id: string): Promise<Folder | undefined> {
    const known = this.peek(id);
    return known === undefined ? super.folder(id) : (known ?? undefined);
  }

  /** The ids of nodes that have this id as a property value: up to `limit` stored ones, and all written ones. */
  async someMentioning(id: string, limit: number): Promise<string[]> {
    const stored = await this.snapshot.idsWithKey(mentionKey(id), limit + this.writeSet.folders.size);
    const unwritten = stored.filter((other) => !this.writeSet.folders.has(other)).slice(0, limit);
    return [...unwritten, ...this.writeSet.find(mentionKey(id)).map((folder) => folder.id)];
  }

  override siblings(parentId: string | null, text: string): Promise<Folder[]> {
    const key = siblingKey(parentId, text);
    return this.hasNoStoredChildren(parentId) ? Promise.resolve(this.writeSet.find(key)) : this.find(key);
  }

  /** Whether it is known without a query that the store has no children of this parent. */
  hasNoStoredChildren(parentId: string | null): boolean {
    if (parentId === null) return false;
    const stored = this.loader.peek(parentId);
    return stored ? stored.height === 0 : this.writeSet.inserted.has(parentId);
  }

  /** Always goes by steps, since the store does not know this transaction's writes. */
  override byPath(names: readonly string[]): Promise<Lineage | undefined> {
    return this.byPathInSteps(names);
  }

  override async children(query: ChildQuery): Promise<Slice<Folder>> {
    const { parentIds, keys, kinds, after, descending, limit } = query;
    const slack = parentIds.reduce((sum, id) => sum + this.writeSet.writtenBelow(id), 0);
    const isNew = parentIds.every((id) => this.hasNoStoredChildren(id));
    const stored: Slice<Folder> = isNew ? [] : await super.children({ ...query, limit: limit + slack });
    this.#spend(Math.min(stored.length, limit));
    if (slack === 0) return stored;
    const end = stored.isCut ? stored.at(-1) : undefined;
    const order = (a: Place, b: Place): number => (descending ? byPlace(b, a) : byPlace(a, b));
    const written = parentIds
      .flatMap((id) => this.writeSet.childrenOf(id))
      .filter((child) => !kinds || kinds.includes(kindOf(child)))
      .filter((child) => !keys || child.variants.some(({ key }) => keys.includes(key)))
      .filter((child) => (!after || order(child, after) > 0) && (!end || order(child, end) <= 0));
    const children = [...this.#unwritten(stored), ...written].sort(order).slice(0, limit);
    return end && children.length === 0 ? this.children({ ...query, after: end }) : cut(children, stored.isCut);
  }

  override async hasChildren(folder: Folder, point: Point, kinds = FOLDERS_ONLY): Promise<boolean> {
    if (this.writeSet.writtenBelow(folder.id) === 0) return super.hasChildren(folder, point, kinds);
    if (this.writeSet.childrenOf(folder.id).some((child) => kinds.includes(kindOf(child)) && variantAt(child, point)))
      return true;
    return (await this.children({ parentIds: [folder.id], keys: point.chain, kinds, limit: 1 })).length > 0;
  }

  /** Unlike a reader, ignores `after` and `byPosition`, and lists the associations that this transaction wrote last. */
  override async associations({ folderIds, ref, refs, isRanked, limit }: AssociationQuery): Promise<Association[]> {
    const wanted = refs && new Set(refs);
    const written = [...this.writeSet.associations.values()].filter(
      ({ association }) =>
        (!folderIds || folderIds.includes(association.folderId)) &&
        (ref === undefined || association.ref === ref) &&
        (!wanted || wanted.has(association.ref)) &&
        (!isRanked || association.rank !== undefined),
    );
    const stored = await super.associations({ folderIds, ref, refs, isRanked, limit: limit && limit + written.length });
    return [
      ...stored.filter((association) => !this.writeSet.associations.has(associationKey(association))),
      ...written.filter(({ isPresent }) => isPresent).map(({ association }) => association),
    ].slice(0, limit);
  }

  override async *changesAfter(seq: number): AsyncGenerator<readonly Change[]> {
    yield* super.changesAfter(seq);
    yield this.writeSet.changes.filter((change) => change.seq > seq);
  }

  override async record<T>(kind: string, id: string): Promise<T | undefined> {
    const written = this.writeSet.records.get(`${kind}/${id}`);
    return written ? (structuredClone(written.value) as T | undefined) : super.record(kind, id);
  }

  protected override async find(key: string): Promise<Folder[]> {
    const stored = this.loader.peekKey(key) ?? (await super.find(key));
    const written = this.writeSet.find(key);
    return stored.length === 0 ? written : [...this.#unwritten(stored), ...written];
  }

  protected override peek(id: string): Folder | null | undefined {
    const written = this.writeSet.folders.get(id);
    return written === undefined ? super.peek(id) : written;
  }

  /** Lineages go stale with each write, so none is kept. */
  protected override shareLineage(lineage: Lineage): Lineage {
    return lineage;
  }

  #spend(folders: number): void {
    this.budget?.spend(folders, this.writeSet.bytes);
  }

  #unwritten(stored: Folder[]): Folder[] {
    return stored.filter(({ id }) => !this.writeSet.folders.has(id));
  }
}

/** Who writes, at which point, and in which transaction. */
export type WriteContext = ReadContext<Transaction>;

export function writeContextAt(tx: Transaction, point: Point): WriteContext {
  return { reader: tx, caller: tx.caller, point };
}
