import { pathToFileURL } from 'node:url';
import { sharedData } from '../../test/support/shared-data.ts';

export interface Row {
  readonly id: string;
  readonly parent: string | null;
  readonly title: string;
}

/** It is answered when one of `accept` is among the first `within` hits. */
export interface KnownItemQuery {
  readonly kind: string;
  readonly q: string;
  readonly within: number;
  readonly accept: readonly string[];
}

export interface Taxonomy {
  readonly language: string;
  readonly file: string;
  /** Parents come before their children. */
  readonly rows: readonly Row[];
  readonly queries: readonly KnownItemQuery[];
}

/** One language of the Shopify taxonomy, and what a person might type to find a folder in it. */
export async function loadTaxonomy(language: string, seed: number, perKind: number): Promise<Taxonomy> {
  const tool = await import(pathToFileURL(sharedData('../tools/known-item-queries.mjs')).href);
  const file = sharedData(`shopify/${language}/categories.txt.gz`);
  const rows: Row[] = tool.readShopify(file);
  return { language, file, rows, queries: tool.knownItemQueries(rows, seed, perKind) };
}
