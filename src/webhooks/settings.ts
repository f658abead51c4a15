import { z } from 'zod';

export const WebhookSettings = z
  .strictObject({
    /** Lets webhooks send to private and loopback addresses. */
    allowPrivate: z.boolean().default(false),
  })
  .prefault({});

export type WebhookSettings = z.infer<typeof WebhookSettings>;
