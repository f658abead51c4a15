import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { matchesType } from '../media-types.ts';
import type { Handler, LocalFile, MediaPlugin } from '../plugin.ts';
import { reasonOf } from '../problems.ts';

const METHODS = { extractors: 'extract', generators: 'generate', validators: 'validate' } as const;

export type Plugins = Required<MediaPlugin>;
export type HandlerKind = keyof Plugins;

/** The handlers of all plugins together. It names the plugin that cannot be loaded. */
export async function loadPlugins(names: readonly string[], baseDir: string): Promise<Plugins> {
  const plugins: MediaPlugin[] = [];
  for (const name of names) {
    try {
      const path = existsSync(resolve(baseDir, name))
        ? resolve(baseDir, name)
        : createRequire(join(baseDir, 'index.js')).resolve(name);
      const module = await import(pathToFileURL(path).href);
      plugins.push(requirePlugin(module.default ?? module));
    } catch (error) {
      throw new Error(`The plugin ${name} cannot be loaded: ${reasonOf(error)}. Correct it, or media.plugins.`);
    }
  }
  return {
    extractors: plugins.flatMap((plugin) => plugin.extractors ?? []),
    generators: plugins.flatMap((plugin) => plugin.generators ?? []),
    validators: plugins.flatMap((plugin) => plugin.validators ?? []),
  };
}

function requirePlugin(plugin: MediaPlugin): MediaPlugin {
  const kinds = (Object.keys(METHODS) as HandlerKind[]).filter((kind) => plugin[kind]);
  if (kinds.length === 0) throw new Error('it exports no extractors, generators or validators');
  for (const kind of kinds) {
    const isHandler = (handler: Handler): boolean =>
      Array.isArray(handler?.mediaTypes) &&
      handler.mediaTypes.every((pattern) => typeof pattern === 'string' && pattern.includes('/')) &&
      typeof Reflect.get(handler, METHODS[kind]) === 'function' &&
      Number.isFinite(handler.priority ?? 0);
    if (!Array.isArray(plugin[kind]) || !plugin[kind].every(isHandler)) {
      throw new Error(`its ${kind} must be a list of { mediaTypes, priority?, ${METHODS[kind]}() }`);
    }
  }
  return plugin;
}

/** The handlers of a type, the highest priority first. `undefined` stands where Foldex's own has its turn. */
export function inTurn<T extends Handler>(handlers: readonly T[], mediaType: string): (T | undefined)[] {
  const priorityOf = (handler: T | undefined): number => (handler ? (handler.priority ?? 1) : 0);
  const matching = handlers.filter(({ mediaTypes }) => matchesType(mediaType, mediaTypes));
  return [...matching, undefined]
    .map((handler) => ({ handler }))
    .sort((a, b) => priorityOf(b.handler) - priorityOf(a.handler))
    .map(({ handler }) => handler);
}

export function pluginFailure(error: unknown, { path }: LocalFile): string {
  return `A plugin failed on this file (${reasonOf(error, path)}).`;
}
