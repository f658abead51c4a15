import { z } from 'zod';
import { CHANGE_KINDS } from '../tree/model/model.ts';
import { FolderRef } from '../tree/model/requests.ts';

/** The record kind of webhooks. */
export const WEBHOOK = 'webhook';

const Kinds = z.array(z.enum(CHANGE_KINDS));

export const WebhookInput = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: 'write an http or https address' }).max(2000),
  under: FolderRef.nullish().describe('Only changes in this subtree, and those above it that bear on its addresses.'),
  kinds: Kinds.min(1).max(CHANGE_KINDS.length).nullish().describe('Only these kinds of change.'),
});
export type WebhookInput = z.input<typeof WebhookInput>;

export const Webhook = z.object({
  id: z.string(),
  url: z.string(),
  under: z.string().nullable().describe("A folder's id."),
  kinds: Kinds.nullable(),
  createdAt: z.string(),
  position: z.int().describe('Every change up to this journal position has been delivered, or was not asked for.'),
  behind: z.int().describe('The journal entries after `position`.'),
  lastDeliveryAt: z.string().nullable(),
  lastError: z.object({ at: z.string(), message: z.string() }).nullable().describe('Cleared by the next delivery.'),
});
export type Webhook = z.infer<typeof Webhook>;

export const NewWebhook = Webhook.extend({
  secret: z.string().describe('Signs the deliveries. It is shown only once.'),
});
export type NewWebhook = z.infer<typeof NewWebhook>;

export type StoredWebhook = Omit<NewWebhook, 'position' | 'behind'>;
