import type { Extraction, Framing, Rendition } from '../media.ts';
import type { LocalFile } from '../plugin.ts';
import type { MediaSettings, RenditionPreset } from '../settings.ts';
import { type HandlerKind, inTurn, type Plugins, pluginFailure } from './plugins.ts';

/** What a child process does on request. Each task loads its libraries when it is first asked for. */
export class Tasks {
  constructor(
    private readonly settings: MediaSettings,
    private readonly plugins: Plugins,
  ) {}

  /** The media types for which plugins have handlers of a kind. */
  async pluginTypes(kind: HandlerKind): Promise<string[]> {
    return this.plugins[kind].flatMap(({ mediaTypes }) => mediaTypes);
  }

  /** `undefined` for a container that is damaged. */
  async typeOfContainer(file: LocalFile): Promise<string | undefined> {
    return (await import('../detection/containers.ts')).typeOfContainer(file).catch(() => undefined);
  }

  /** The first reason to refuse the file. A validator that fails refuses it too. */
  async objection(file: LocalFile): Promise<string | undefined> {
    try {
      for (const validator of inTurn(this.plugins.validators, file.mediaType)) {
        const reason = await validator?.validate(file);
        if (reason) return String(reason).slice(0, 500);
      }
      return undefined;
    } catch (error) {
      return pluginFailure(error, file);
    }
  }

  async extract(file: LocalFile): Promise<Extraction> {
    return (await import('../extraction/extract.ts')).extract(file, this.settings, this.plugins.extractors);
  }

  async render(file: LocalFile, preset: RenditionPreset, framing: Framing): Promise<Rendition> {
    return (await import('../renditions/render.ts')).render(
      file,
      preset,
      framing,
      this.settings,
      this.plugins.generators,
    );
  }

  async icon(mediaType: string, preset: RenditionPreset, problem: string | null): Promise<Rendition> {
    return (await import('../renditions/render.ts')).renderIcon(mediaType, preset, this.settings, problem);
  }
}

/** A child's first message is its set-up, and each later one a task. It answers each in turn. */
export interface SetUp {
  readonly settings: MediaSettings;
  readonly baseDir: string;
}

export interface Request {
  readonly task: keyof Tasks;
  readonly args: unknown[];
}

export interface Reply {
  readonly result?: unknown;
  /** A fault of the installation, and not of the file. */
  readonly fault?: string;
  readonly rssBytes: number;
}
