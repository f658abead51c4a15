import { FoldexError } from '../../common/errors.ts';
import { once } from '../../tree/db/idempotency.ts';
import type { Written } from '../../tree/db/tree.ts';
import type { Call } from './call.ts';

type Recorded<T> = Written<T> & { uploadDigest?: string };

const UNSEEN = new Error('The key has not been used.');

/**
 * `Idempotency-Key` for work that is more than one transaction. Its result is recorded once it has succeeded, so work
 * that was cut short runs again. When a request that ran at the same time is recorded first, `undo` gets the result.
 */
export async function oncePerKey<T>(
  call: Call,
  work: () => Promise<Written<T>>,
  undo?: (value: T) => Promise<unknown>,
): Promise<Written<T>> {
  const { app, caller, req, idempotencyKey: key } = call;
  if (key === undefined) return work();
  const request = [req.path, call.namedDim, call.query, call.body, req.headers['content-length']];
  const record = async (result: () => Promise<Recorded<T>>): Promise<Written<T>> => {
    const { value: first } = await app.tree.write(caller, (tx) => once(tx, key, request, result));
    if (first.uploadDigest === undefined || first.uploadDigest === (await call.uploadDigest())) return first;
    throw new FoldexError('idempotency_key_reused', 'This idempotency key was used for another file. Use a new key.');
  };
  try {
    return await record(() => Promise.reject(UNSEEN));
  } catch (error) {
    if (error !== UNSEEN) throw error;
  }
  const own = { ...(await work()), uploadDigest: await call.uploadDigest() };
  let first: Written<T> | undefined;
  try {
    first = await record(async () => own);
    return first;
  } finally {
    if (first?.value !== own.value) await undo?.(own.value);
  }
}
