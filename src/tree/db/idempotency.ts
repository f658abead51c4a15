import { createHash } from 'node:crypto';
import { FoldexError } from '../../common/errors.ts';
import type { Transaction } from './transaction.ts';

export const IDEMPOTENCY = 'idempotency';
export const IDEMPOTENCY_HOURS = 24;

export interface StoredResponse<T = unknown> {
  request: string;
  answer: T;
  at: string;
}

/** Runs a write once for each caller and key. Its answer commits with it, and a repeat gets that answer. */
export async function once<T>(tx: Transaction, key: string, request: unknown, write: () => Promise<T>): Promise<T> {
  const [id, digest] = [digestOf([tx.caller.name, key]), digestOf(request)];
  const known = await tx.record<StoredResponse<T>>(IDEMPOTENCY, id);
  if (known?.request === digest) return known.answer;
  if (known)
    throw new FoldexError(
      'idempotency_key_reused',
      'This idempotency key was used for another request. Use a new key.',
    );
  const answer = await write();
  const stored: StoredResponse<T> = { request: digest, answer, at: tx.now };
  tx.setRecord(IDEMPOTENCY, id, stored);
  return answer;
}

function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url');
}
