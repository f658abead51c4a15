import type { BatchOperation, Folder, MergeResult, Operations } from './generated/types.ts';
import type { CallOptions } from './transport.ts';

/** What one operation of a batch answers. */
export type BatchResult<Step> = Step extends { op: infer Op }
  ? Op extends 'create' | 'ensure' | 'update' | 'move' | 'copy' | 'restore' | 'schedule'
    ? Folder
    : Op extends 'adopt'
      ? { adopted: number }
      : Op extends 'merge'
        ? MergeResult
        : null
  : never;

/** An operation's input as its method takes it: a `dim` may also be given as an answer has it. */
export type Accepted<Name extends keyof Operations, Given = Operations[Name]['input']> = Name extends 'updateSession'
  ? Given
  : { [Key in keyof Given]: Key extends 'dim' ? Given[Key] | Folder['dim'] : Given[Key] };

/** A folder as `fields` leaves it. */
export type FolderWith<Field extends keyof Folder> = Pick<Folder, Field | 'id' | 'refCount'>;
export type TreeWith<Field extends keyof Folder> = FolderWith<Field> & { children: TreeWith<Field>[] };

type Input<Name extends keyof Operations, Field> = Omit<Accepted<Name>, 'fields'> & {
  fields: readonly Field[];
};
type Page<Field extends keyof Folder> = { items: FolderWith<Field>[]; nextCursor: string | null; total?: number };

/** Overloads whose output depends on their input, which the OpenAPI document cannot say. */
export interface Refined {
  batch<const Steps extends readonly BatchOperation[]>(
    input: Omit<Accepted<'batch'>, 'operations'> & { operations: Steps },
    options?: CallOptions,
  ): Promise<{ results: { -readonly [Index in keyof Steps]: BatchResult<Steps[Index]> } }>;
  getForest<Field extends keyof Folder>(
    input: Input<'getForest', Field>,
    options?: CallOptions,
  ): Promise<{ items: TreeWith<Field>[] }>;
  getTree<Field extends keyof Folder>(input: Input<'getTree', Field>, options?: CallOptions): Promise<TreeWith<Field>>;
  listRoots<Field extends keyof Folder>(input: Input<'listRoots', Field>, options?: CallOptions): Promise<Page<Field>>;
  listChildren<Field extends keyof Folder>(
    input: Input<'listChildren', Field>,
    options?: CallOptions,
  ): Promise<Page<Field>>;
  lookupFolders<Field extends keyof Folder>(
    input: Input<'lookupFolders', Field>,
    options?: CallOptions,
  ): Promise<{ items: (FolderWith<Field> | null)[] }>;
  lookupRefs<Field extends keyof Folder>(
    input: Input<'lookupRefs', Field>,
    options?: CallOptions,
  ): Promise<{ items: { ref: string; folders: FolderWith<Field>[] }[] }>;
}
