import type { Log } from '../common/log.ts';
import { pause } from '../common/retry.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Change } from '../tree/model/model.ts';
import { type DeliveredChange, payloadOf } from './payload.ts';
import { type Delivery, send } from './send.ts';
import type { WebhookSettings } from './settings.ts';
import { type StoredWebhook, WEBHOOK } from './webhook.ts';

/** Express, and so many receivers, refuse a body above 100 KB. A single change may be larger, and then goes alone. */
const BODY_BYTES = 90_000;
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 5 * 60_000;

export interface WebhookContext {
  readonly tree: Tree;
  readonly settings: WebhookSettings;
  readonly log: Log;
}

/** Sends the changes that the webhook asks for, and resolves once its receiver has taken them all. */
export async function deliver(
  context: WebhookContext,
  webhook: StoredWebhook,
  changes: readonly Change[],
  signal: AbortSignal,
): Promise<void> {
  const { url, secret } = webhook;
  for (const run of runsOf(await context.tree.read((reader) => payloadOf(reader, webhook, changes)))) {
    const id = `msg_${webhook.id}_${run[0]?.seq}_${run.at(-1)?.seq}`;
    await sendUntilTaken(context, webhook.id, { url, secret, id, body: JSON.stringify({ changes: run }) }, signal);
  }
}

function runsOf(changes: DeliveredChange[]): DeliveredChange[][] {
  const runs: DeliveredChange[][] = [];
  let bytes = Infinity;
  for (const change of changes) {
    const size = Buffer.byteLength(JSON.stringify(change));
    if (bytes + size > BODY_BYTES) [runs[runs.length], bytes] = [[], 0];
    runs.at(-1)?.push(change);
    bytes += size;
  }
  return runs;
}

async function sendUntilTaken(
  { tree, settings, log }: WebhookContext,
  id: string,
  delivery: Delivery,
  signal: AbortSignal,
): Promise<void> {
  const note = (status: Partial<StoredWebhook>): Promise<unknown> =>
    tree.store.records.update<StoredWebhook>(WEBHOOK, id, (stored) => stored && { ...stored, ...status });
  for (let failures = 0; ; failures++) {
    const error = await send(delivery, settings, signal).catch((error: NodeJS.ErrnoException) => error);
    signal.throwIfAborted();
    const at = new Date().toISOString();
    if (!error) return void (await note({ lastDeliveryAt: at, lastError: null }));
    // A failure on each of a name's several addresses has only a code.
    const message = error.message || `The connection failed: ${error.code}.`;
    if (failures === 0) log.warn({ webhook: id, reason: message }, 'A webhook delivery failed; trying again');
    await note({ lastError: { at, message } });
    await pause(Math.min(FIRST_WAIT_MS * 2 ** failures, LONGEST_WAIT_MS) * (0.75 + Math.random() / 4), signal);
    signal.throwIfAborted();
  }
}
