import { z } from 'zod';
import { FoldexError } from '../../common/errors.ts';
import type { ReadContext } from '../db/reader.ts';
import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import { requireFolder } from '../folders/locate.ts';
import type { Lineage } from '../model/lineage.ts';
import { DimInput, FolderRef, Ref, Text } from '../model/requests.ts';

type Argument = 'folder' | 'id' | 'ref';

/** The versions of the folder, one of which a write expects. With `id`, it must also be that folder. */
export type Expectation = readonly { id?: string; version: number }[];

/** An operation's name, arguments and input in one object, as a batch lists them. */
type Request<Name, Args extends readonly Argument[], Input> = (string extends keyof Input ? unknown : Input) & {
  op: Name;
  dim?: DimInput;
} & Record<Args[number], string> &
  ('folder' extends Args[number] ? { ifVersion?: number } : unknown);

interface Declaration<Name, Args extends readonly Argument[], Input extends z.ZodObject, Output, Value, Survey> {
  readonly name: Name;
  /** The arguments that the operation's method takes before its input. */
  readonly args: Args;
  readonly input: Input;
  /** What the operation yields once it is complete. */
  readonly output: z.ZodType<Output>;
  /** Marks an operation that may write many folders; see `Command.bulk`. */
  readonly bulk?: boolean;
  /** Long reading, done before the write lock is taken, except in a batch. `run` checks that its result still holds. */
  survey?(context: ReadContext, request: Request<Name, Args, z.output<Input>>): Promise<Survey>;
  /** The body. Its value is plain JSON, so that a repeat of the request can get the same. */
  run(
    context: WriteContext,
    request: Request<Name, Args, z.output<Input>>,
    folder: 'folder' extends Args[number] ? Lineage : undefined,
    survey?: Survey,
  ): Promise<Value>;
  /** For a value that is not the output itself: the output, or the job that goes on to yield it. */
  outcomeOf?(value: Value): { result?: Output; jobId?: string };
}

export interface Operation<
  Name = string,
  Args extends readonly Argument[] = readonly Argument[],
  Given = { dim?: DimInput },
  Output = unknown,
  Value = unknown,
> {
  readonly name: Name;
  readonly args: Args;
  readonly request: z.ZodType<Given, Given>;
  readonly bulk?: boolean;
  survey?(context: ReadContext, request: object): Promise<unknown>;
  execute(tx: Transaction, request: { dim?: DimInput }, expected?: Expectation, survey?: unknown): Promise<Value>;
  outcomeOf(value: Value): { result?: Output; jobId?: string };
}

/** Declares a write. Once it is in `OPERATIONS`, the batch, the service and the library offer it. */
export function defineOperation<
  const Name extends string,
  const Args extends readonly Argument[],
  Input extends z.ZodObject,
  Output,
  Value,
  Survey = undefined,
>(
  declared: Declaration<Name, Args, Input, Output, Value, Survey>,
): Operation<Name, Args, Request<Name, Args, z.input<Input>>, Output, Value> {
  const {
    name,
    args,
    input,
    bulk,
    survey,
    run,
    outcomeOf = (value) => ({ result: value as unknown as Output }),
  } = declared;
  const request = input.extend({
    op: z.literal(name),
    ...(args.includes('id') && { id: Text }),
    ...(args.includes('ref') && { ref: Ref }),
    dim: DimInput.optional(),
    ...(args.includes('folder') && { folder: FolderRef, ifVersion: z.int().optional() }),
  });
  const execute = async (
    tx: Transaction,
    given: { dim?: DimInput; folder?: string; ifVersion?: number },
    expected?: Expectation,
    surveyed?: unknown,
  ): Promise<Value> => {
    const context = writeContextAt(tx, tx.schema.space.point(given.dim));
    const lineage = given.folder === undefined ? undefined : await requireFolder(context, given.folder);
    if (lineage) requireExpected(lineage, given.ifVersion === undefined ? expected : [{ version: given.ifVersion }]);
    return run(context, given as never, lineage as never, surveyed as Survey);
  };
  return { name, args, request: request as never, bulk, survey, execute, outcomeOf };
}

export function requireExpected({ folder }: Lineage, expected: Expectation | undefined): void {
  if (!expected || expected.some(({ id = folder.id, version }) => id === folder.id && version === folder.version))
    return;
  const message = `The folder has changed, and is now at version ${folder.version}. Read it again, then repeat your change.`;
  throw new FoldexError('version_mismatch', message, { version: folder.version });
}
