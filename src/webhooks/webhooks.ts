import { Consumer } from '../changes/consumer.ts';
import type { Page } from '../common/cursor.ts';
import { FoldexError, quote } from '../common/errors.ts';
import { newId } from '../common/ids.ts';
import { requireWithin } from '../common/limits.ts';
import { fieldsError, parse } from '../common/parse.ts';
import { repeat } from '../common/repeat.ts';
import { pause, subordinate } from '../common/retry.ts';
import type { Records } from '../tree/db/store.ts';
import { findFolder, folderNotFound } from '../tree/folders/locate.ts';
import { ALLOW_PRIVATE, isPrivateHost } from './addresses.ts';
import { deliver, type WebhookContext } from './deliver.ts';
import { newSecret } from './send.ts';
import { type NewWebhook, type StoredWebhook, WEBHOOK, type Webhook, WebhookInput } from './webhook.ts';

/** How often a worker looks for new and deleted webhooks. */
const POLL_MS = 1000;

/** The webhooks of an installation. Each is a consumer of the journal, so none waits for another. For admins. */
export class Webhooks {
  readonly #records: Records;

  constructor(private readonly context: WebhookContext) {
    this.#records = context.tree.store.records;
  }

  /** The webhook gets every change that is made after this resolves. */
  async create(input: WebhookInput): Promise<NewWebhook> {
    const { url, under, kinds } = parse(WebhookInput, input);
    if (!this.context.settings.allowPrivate && isPrivateHost(new URL(url))) {
      throw fieldsError('invalid_request', [
        { field: 'url', message: `this is a private or loopback address. ${ALLOW_PRIVATE.slice(0, -1)}` },
      ]);
    }
    requireWithin('webhooks', (await this.#stored()).length + 1, 'The number of webhooks');
    const top = under && under !== '/' ? await this.context.tree.read((reader) => findFolder(reader, under)) : null;
    if (top === undefined) throw folderNotFound(under ?? '');
    const webhook: StoredWebhook = {
      id: newId(),
      url,
      under: top?.folder.id ?? null,
      kinds: kinds ?? null,
      secret: newSecret(),
      createdAt: new Date().toISOString(),
      lastDeliveryAt: null,
      lastError: null,
    };
    await this.#consumer(webhook.id).subscribe();
    await this.#records.update(WEBHOOK, webhook.id, () => webhook);
    return { ...(await this.#view(webhook)), secret: webhook.secret };
  }

  async list(): Promise<Page<Webhook>> {
    return { items: await Promise.all((await this.#stored()).map((webhook) => this.#view(webhook))), nextCursor: null };
  }

  async get(id: string): Promise<Webhook> {
    const webhook = await this.#records.get<StoredWebhook>(WEBHOOK, id);
    if (!webhook)
      throw new FoldexError('not_found', `There is no webhook ${quote(id)}. List the webhooks to see their ids.`);
    return this.#view(webhook);
  }

  async delete(id: string): Promise<void> {
    await this.get(id);
    await this.#consumer(id).unsubscribe();
    await this.#records.update(WEBHOOK, id, () => undefined);
  }

  /** Delivers, for each webhook whose lease this process gets, until `signal` is aborted. */
  async work(signal: AbortSignal): Promise<void> {
    const running = new Map<string, { stop: AbortController; ended: Promise<void> }>();
    await repeat(this.context.log, 'Looking for webhooks', signal, async () => {
      const webhooks = await this.#stored();
      for (const [id, { stop, ended }] of running) {
        if (webhooks.some((webhook) => webhook.id === id)) continue;
        stop.abort();
        await ended;
        running.delete(id);
      }
      for (const webhook of webhooks.filter(({ id }) => !running.has(id))) {
        const stop = subordinate(signal);
        const ended = this.#consumer(webhook.id).consume(stop.signal, (changes, held) =>
          deliver(this.context, webhook, changes, held),
        );
        running.set(webhook.id, { stop, ended });
      }
      await pause(POLL_MS, signal);
    });
    await Promise.all([...running.values()].map(({ ended }) => ended));
  }

  async #stored(): Promise<StoredWebhook[]> {
    return (await this.#records.list<StoredWebhook>(WEBHOOK)).map(({ value }) => value);
  }

  async #view({ secret: _, ...webhook }: StoredWebhook): Promise<Webhook> {
    const stored = await this.#consumer(webhook.id).position();
    const end = await this.context.tree.read(({ head }) => head.seq);
    return { ...webhook, position: stored ?? end, behind: end - (stored ?? end) };
  }

  #consumer(id: string): Consumer {
    const { tree, log } = this.context;
    return new Consumer({ tree, log, name: `webhook-${id}`, activity: 'Delivering a webhook' });
  }
}
