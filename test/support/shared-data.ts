import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A path in the folder of real taxonomies, which lies beside the checkout. */
export const sharedData = (path: string) => fileURLToPath(new URL(`../../../shared/data/${path}`, import.meta.url));

/** Use as `it.skipIf(!hasSharedData)`. */
export const hasSharedData = existsSync(sharedData('shopify'));
