import { resolve } from 'node:path';
import { FoldexError, quote } from '../common/errors.ts';
import { type Log, silentLog } from '../common/log.ts';
import { builtInExtractor } from './extraction/extractors.ts';
import { emptyMetadata } from './extraction/tidy.ts';
import type { Extraction, Framing, Media, MediaFile, MediaSource, Rendition } from './media.ts';
import { DOC, isDrawable, matchesType, OOXML, OPEN_DOCUMENT, PPT, XLS } from './media-types.ts';
import type { LocalFile } from './plugin.ts';
import { presetsFor, renditionName, requirePreset } from './renditions/presets.ts';
import { Crash } from './sandbox/child.ts';
import type { HandlerKind } from './sandbox/plugins.ts';
import { Sandbox } from './sandbox/sandbox.ts';
import type { MediaSettings } from './settings.ts';

/** A larger zip is not fetched only to learn its type. */
const MAX_CONTAINER_BYTES = 512 * 1024 * 1024;

export interface MediaOptions {
  /** Where the paths of plugins start. */
  readonly baseDir?: string;
  readonly log?: Log;
}

/** Costs nothing until a file is read: no library is loaded, and no process started. */
export function openMedia(settings: MediaSettings, { baseDir = '.', log = silentLog }: MediaOptions = {}): Media {
  return new SandboxedMedia(settings, new Sandbox({ settings, baseDir: resolve(baseDir) }, log));
}

class SandboxedMedia implements Media {
  readonly #pluginTypes: Partial<Record<HandlerKind, string[]>> = {};

  constructor(
    private readonly settings: MediaSettings,
    private readonly sandbox: Sandbox,
  ) {}

  async detect(source: MediaSource, head: Uint8Array): Promise<string> {
    const { COMPOUND_FILE, typeByName, typeOfHead, ZIP } = await import('./detection/detect.ts');
    const mediaType = await typeOfHead(source.name, Buffer.from(head.buffer, head.byteOffset, head.length));
    if (mediaType !== ZIP && mediaType !== COMPOUND_FILE) return mediaType;
    const inner =
      source.size > MAX_CONTAINER_BYTES
        ? undefined
        : await withLocal(source, mediaType, (local) => this.sandbox.run('typeOfContainer', local)).catch(
            onCrash(() => undefined),
          );
    if (inner) return inner;
    // The parts cannot tell, so the name may, if its format has this container.
    const named = typeByName(source.name) ?? '';
    const fits =
      mediaType === ZIP
        ? OOXML.test(named) || OPEN_DOCUMENT.test(named) || named.endsWith('+zip')
        : [DOC, XLS, PPT].includes(named);
    return fits ? named : mediaType;
  }

  async validate(file: MediaFile): Promise<void> {
    const { name, mediaType } = file;
    if (!matchesType(mediaType, this.settings.accept)) {
      const accepted = this.settings.accept.join(', ') || 'nothing';
      throw new FoldexError('invalid_file', `${quote(name)} is ${mediaType}, and media.accept allows ${accepted}.`);
    }
    if (!(await this.#hasPlugin('validators', mediaType))) return;
    const reason = await withLocal(file, mediaType, (local) => this.sandbox.run('objection', local)).catch(
      onCrash((problem) => problem),
    );
    if (reason) throw new FoldexError('invalid_file', `${quote(name)} is refused: ${reason}`);
  }

  async extract(file: MediaFile): Promise<Extraction> {
    const nothing = { problem: null, width: null, height: null, pages: null, metadata: emptyMetadata(), text: '' };
    const isReadable = builtInExtractor(file.mediaType) || (await this.#hasPlugin('extractors', file.mediaType));
    if (!isReadable) return { status: 'ready', ...nothing };
    return withLocal(file, file.mediaType, (local) => this.sandbox.run('extract', local)).catch(
      onCrash((problem): Extraction => ({ status: 'unreadable', ...nothing, problem })),
    );
  }

  presetsFor(mediaType: string, only?: { eager?: boolean }): string[] {
    return presetsFor(this.settings, mediaType, only);
  }

  renditionName(mediaType: string, preset: string, framing?: Framing): string {
    return renditionName(this.settings, mediaType, preset, framing);
  }

  async render(file: MediaFile, name: string, { focus, crop }: Framing = {}): Promise<Rendition> {
    const { mediaType } = file;
    const preset = requirePreset(this.settings, mediaType, name);
    const icon = (problem: string | null): Promise<Rendition> => this.sandbox.run('icon', mediaType, preset, problem);
    if (!isDrawable(mediaType) && !(await this.#hasPlugin('generators', mediaType))) return icon(null);
    return withLocal(file, mediaType, (local) => this.sandbox.run('render', local, preset, { focus, crop })).catch(
      onCrash(icon),
    );
  }

  close(): Promise<void> {
    return this.sandbox.close();
  }

  async #hasPlugin(kind: HandlerKind, mediaType: string): Promise<boolean> {
    if (this.settings.plugins.length === 0) return false;
    this.#pluginTypes[kind] ??= await this.sandbox.run('pluginTypes', kind);
    return matchesType(mediaType, this.#pluginTypes[kind]);
  }
}

function withLocal<T>(source: MediaSource, mediaType: string, work: (file: LocalFile) => Promise<T>): Promise<T> {
  return source.withFile((path) => work({ path: resolve(path), name: source.name, size: source.size, mediaType }));
}

/** Turns a crash, which is the file's fault, into a result. Other failures go on. */
function onCrash<T>(resultOf: (problem: string) => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof Crash) return resultOf(error.message);
    throw error;
  };
}
