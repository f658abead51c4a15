import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import { sharedData } from '../../test/support/shared-data.ts';

export const TAXONOMY = sharedData('shopify/en/categories.txt.gz');

export interface Category {
  readonly id: string;
  /** Its titles from the root down. */
  readonly titles: readonly string[];
}

export interface Product {
  readonly sku: string;
  readonly title: string;
  readonly colour: string;
  readonly brand: string;
  readonly price: number;
  readonly categories: readonly Category[];
}

const COLOURS = 'black white red green blue yellow grey brown pink orange'.split(' ');
const STYLES = 'Classic Compact Deluxe Essential Light Modern Premium Rugged Slim Vintage'.split(' ');

/** Generated products in the Shopify tree, the same in every run. Every tenth lies below `moved`, every third in two categories. */
export class Catalogue {
  readonly categories: readonly Category[] = gunzipSync(readFileSync(TAXONOMY))
    .toString()
    .split('\n')
    .flatMap((line) => {
      const [, id, path] = /^(gid:\S+)\s+: (.+)$/.exec(line) ?? [];
      return id && path ? { id, titles: path.trim().split(' > ') } : [];
    });
  readonly moved = this.categories.find(({ titles }) => titles[0] === 'Electronics') as Category;
  readonly #inside = this.categories.filter(({ titles }) => titles[0] === this.moved.titles[0]);
  readonly #outside = this.categories.filter(({ titles }) => titles[0] !== this.moved.titles[0]);

  constructor(readonly size: number) {}

  product(index: number): Product {
    const pick = <T>(list: readonly T[], salt: number): T =>
      list[(Math.imul(Math.imul(index + salt, 0x9e3779b1) >>> 7, 0x85ebca6b + 2 * salt) >>> 4) % list.length] as T;
    const first = pick(index % 10 === 0 ? this.#inside : this.#outside, 1);
    return {
      sku: `P${String(index).padStart(7, '0')}`,
      title: `${pick(STYLES, 2)} ${first.titles.at(-1)} ${index % 997}`,
      colour: pick(COLOURS, 3),
      brand: `${pick(STYLES, 4)} ${pick(COLOURS, 5)}`,
      price: 1 + ((index * 7919) % 50_000) / 100,
      categories: index % 3 === 0 ? [first, pick(this.#outside, 6)] : [first],
    };
  }

  *batches(): Generator<Product[]> {
    for (let start = 0; start < this.size; start += 2000) {
      yield Array.from({ length: Math.min(2000, this.size - start) }, (_, at) => this.product(start + at));
    }
  }

  writeCsv(file: string): string {
    writeFileSync(file, 'sku,title,colour,brand,price,categories\n');
    for (const batch of this.batches()) {
      const rows = batch.map(({ categories, ...rest }) => [
        ...Object.values(rest),
        categories.map(({ titles }) => titles.join(' > ')).join(' | '),
      ]);
      appendFileSync(file, stringify(rows));
    }
    return file;
  }
}
