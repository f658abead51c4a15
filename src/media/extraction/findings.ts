import type { Extracted } from '../plugin.ts';

/** Ends an extractor that has found as much text as is kept. */
export class TextFull extends Error {}

/** What a built-in extractor has found so far. It is kept also when the extractor then fails. */
export class Findings implements Extracted {
  width?: number;
  height?: number;
  pages?: number;
  problem?: string;
  readonly metadata: NonNullable<Extracted['metadata']> = {};
  readonly #pieces: string[] = [];
  #length = 0;

  constructor(readonly limits: { readonly textLength: number; readonly maxPixels: number }) {}

  readonly write = (text: string): void => {
    this.#pieces.push(text);
    this.#length += text.length;
    if (this.#length > this.limits.textLength) throw new TextFull();
  };

  /** Sets the keys that have no value yet. */
  describe(metadata: Extracted['metadata']): void {
    for (const [key, value] of Object.entries(metadata ?? {})) {
      if (value !== undefined && value !== null && String(value).trim() !== '') this.metadata[key] ??= value;
    }
  }

  get text(): string {
    return this.#pieces.join('');
  }
}

/** The keywords in a list that is separated by semicolons or commas. */
export function keywordsIn(list: string | undefined): string[] | undefined {
  return list?.split(list.includes(';') ? ';' : ',');
}
