import type { Readable } from 'node:stream';
import type { ByteRange } from '../blobs/storage.ts';
import { FoldexError, quote } from '../common/errors.ts';
import type { Framing } from '../media/media.ts';
import type { StoredFile } from '../tree/model/file.ts';
import { SingleFlight } from './concurrency.ts';
import { type FileContext, mediaFileOf, type NamedBytes } from './context.ts';

const FOLDER = 'renditions/';

export type FramedBytes = NamedBytes & Pick<StoredFile, 'focus' | 'crops'>;

/** A rendition that may not have been drawn yet. */
export interface RenditionKey {
  readonly preset: string;
  /** Its name among what is derived from the bytes. It changes with all else that shapes the image. */
  readonly name: string;
  readonly extension: string;
  readonly mediaType: string;
}

/** Draws renditions once, and keeps them in the storage beside their original. */
export class Renditions {
  readonly #draws = new SingleFlight<{ size: number; isNew: boolean }>();

  constructor(private readonly context: FileContext) {}

  async keyOf(file: FramedBytes, preset: string): Promise<RenditionKey> {
    const name = (await this.context.media()).renditionName(file.mediaType, preset, framingFor(file, preset));
    const extension = name.slice(name.lastIndexOf('.') + 1);
    return { preset, name: FOLDER + name, extension, mediaType: `image/${extension.replace('jpg', 'jpeg')}` };
  }

  /** The renditions that a file has: all, the eager ones, or one. */
  async keysOf(file: FramedBytes, only: { eager?: boolean; preset?: string }): Promise<RenditionKey[]> {
    const presets = (await this.context.media()).presetsFor(file.mediaType, { eager: only.eager });
    return Promise.all(presets.filter((name) => name === (only.preset ?? name)).map((name) => this.keyOf(file, name)));
  }

  /** Draws the rendition unless the storage has it. */
  ensure(file: FramedBytes, { preset, name }: RenditionKey): Promise<{ size: number; isNew: boolean }> {
    return this.#draws.run(`${file.hash}/${name}`, async () => {
      const [blobs, media] = await Promise.all([this.context.blobs(), this.context.media()]);
      const stored = await blobs.statDerived(file.hash, name);
      if (stored) return { size: stored.size, isNew: false };
      const { bytes } = await media.render(mediaFileOf(this.context, file), preset, framingFor(file, preset));
      await blobs.putDerived(file.hash, name, [bytes]);
      return { size: bytes.length, isNew: true };
    });
  }

  async open(file: FramedBytes, key: RenditionKey, range?: ByteRange): Promise<Readable> {
    for (const blobs = await this.context.blobs(); ; await this.ensure(file, key)) {
      const content = await blobs.readDerived(file.hash, key.name, range);
      if (content) return content;
    }
  }

  /** Resolves to the number of renditions that were missing. */
  async drawAll(file: FramedBytes, only: { eager?: boolean; preset?: string }): Promise<number> {
    let drawn = 0;
    for (const key of await this.keysOf(file, only)) if ((await this.ensure(file, key)).isNew) drawn++;
    return drawn;
  }

  /** Deletes all renditions, or those of a preset, which need not be in the settings any more. Resolves to their number. */
  async clear(preset?: string): Promise<number> {
    const blobs = await this.context.blobs();
    let removed = 0;
    for await (const { hash, name } of blobs.listDerived()) {
      if (!name.startsWith(preset === undefined ? FOLDER : `${FOLDER}${preset}.`)) continue;
      await blobs.deleteDerived(hash, name);
      removed++;
    }
    return removed;
  }

  requirePreset(preset: string | undefined): void {
    const known = Object.keys(this.context.settings.presets);
    if (preset === undefined || known.includes(preset)) return;
    throw new FoldexError('not_found', `There is no preset ${quote(preset)}. The presets are: ${known.join(', ')}.`);
  }
}

function framingFor({ focus, crops }: FramedBytes, preset: string): Framing {
  return { focus, crop: crops && Object.hasOwn(crops, preset) ? crops[preset] : undefined };
}
