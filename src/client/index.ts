import { ENDPOINTS } from './generated/endpoints.ts';
import type { Change, Operations } from './generated/types.ts';
import type { Accepted, Refined } from './refined.ts';
import { ApiError, type CallOptions, type ClientOptions, Transport } from './transport.ts';

export type * from './generated/types.ts';
export type { BatchResult, FolderWith, TreeWith } from './refined.ts';
export { ApiError, type CallOptions, type ClientOptions };

export type OperationName = keyof Operations;
/** An operation's path parameters, query and body, as one object. */
export type Input<Name extends OperationName> = Operations[Name]['input'];
export type Output<Name extends OperationName> = Operations[Name]['output'];

type Methods = Refined & {
  [Name in keyof Operations]: Record<never, never> extends Input<Name>
    ? (input?: Accepted<Name>, options?: CallOptions) => Promise<Output<Name>>
    : (input: Accepted<Name>, options?: CallOptions) => Promise<Output<Name>>;
};

export interface Client extends Methods {
  /** The journal position of this client's last write. Pass it to a search as `minSeq` to see that write. */
  readonly seq: number;
  /** An operation's URL, for a download link or an `EventSource`. */
  url<Name extends OperationName>(name: Name, input: Accepted<Name>): string;
}

/** A method for each operation of the API. It needs only `fetch`, so it runs in browsers too. */
export function createClient(options: ClientOptions = {}): Client {
  const transport = new Transport(options);
  const methods = Object.entries(ENDPOINTS).map(([name, endpoint]) => [
    name,
    (input = {}, callOptions: CallOptions = {}) => transport.call(endpoint, input, callOptions),
  ]);
  return {
    ...(Object.fromEntries(methods) as Methods),
    get seq(): number {
      return transport.seq;
    },
    url: (name, input) => transport.url(ENDPOINTS[name], input),
  };
}

/** Every item of a list, fetched a page at a time: `paginate(client.listChildren, { folder: '/fruit' })`. */
export async function* paginate<Query extends { cursor?: string }, Item>(
  list: (input: Query, options?: CallOptions) => Promise<{ items: Item[]; nextCursor: string | null }>,
  input: NoInfer<Query>,
  options?: CallOptions,
): AsyncGenerator<Item> {
  let { cursor } = input;
  do {
    const page = await list({ ...input, cursor }, options);
    yield* page.items;
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined);
}

/** Every change after a position, as it happens. To go on after a failure, pass the last `seq` as `after`. */
export async function* followChanges(
  client: Client,
  { after, folder }: Pick<Input<'listChanges'>, 'after' | 'folder'> = {},
  options?: CallOptions,
): AsyncGenerator<Change> {
  for (let position = after; ; ) {
    const page = await client.listChanges({ after: position, folder, wait: 25 }, options);
    yield* page.items;
    position = page.seq;
  }
}
