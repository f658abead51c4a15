import { createHmac, randomBytes } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { VERSION } from '../common/manifest.ts';
import { ALLOW_PRIVATE, isPrivateHost, publicLookup } from './addresses.ts';
import type { WebhookSettings } from './settings.ts';

const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 15_000;

export interface Delivery {
  readonly url: string;
  readonly secret: string;
  /** The same for each attempt. */
  readonly id: string;
  readonly body: string;
}

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

/** One attempt, signed as the Standard Webhooks specification says. It rejects unless the answer is a 2xx. */
export function send(delivery: Delivery, { allowPrivate }: WebhookSettings, signal: AbortSignal): Promise<void> {
  const { id, body, secret } = delivery;
  const url = new URL(delivery.url);
  const timestamp = Math.floor(Date.now() / 1000);
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const headers = {
    'content-type': 'application/json',
    'user-agent': `Foldex/${VERSION}`,
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
  };
  return new Promise((resolve, reject) => {
    if (!allowPrivate && isPrivateHost(url))
      throw new Error(`${url.hostname} is a private or loopback address. ${ALLOW_PRIVATE}`);
    // Without an agent, no connection is reused that was made under another rule.
    const options = { method: 'POST', headers, signal, agent: false, lookup: allowPrivate ? undefined : publicLookup };
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, (response) => {
      const status = response.statusCode ?? 0;
      response.destroy();
      if (status >= 200 && status < 300) resolve();
      else
        reject(
          new Error(
            `The receiver answered ${status}.${status >= 300 && status < 400 ? ' Redirects are not followed.' : ''}`,
          ),
        );
    });
    const timer = setTimeout(
      () => request.destroy(new Error(`The receiver did not answer in ${TIMEOUT_MS / 1000} seconds.`)),
      TIMEOUT_MS,
    );
    request.on('error', reject).on('close', () => {
      clearTimeout(timer);
      reject(new Error('The receiver closed the connection without an answer.'));
    });
    request.end(body);
  });
}
