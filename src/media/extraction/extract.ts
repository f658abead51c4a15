import type { Extraction } from '../media.ts';
import type { Extracted, Extractor, LocalFile } from '../plugin.ts';
import { Encrypted, problemOf } from '../problems.ts';
import { inTurn, pluginFailure } from '../sandbox/plugins.ts';
import type { MediaSettings } from '../settings.ts';
import { builtInExtractor, type Read } from './extractors.ts';
import { Findings, TextFull } from './findings.ts';
import { tidyMetadata, tidyText } from './tidy.ts';

type Attempt = Extracted & { status?: Extraction['status'] };

/** Runs a file's extractors by priority, and merges what they find. */
export async function extract(
  file: LocalFile,
  settings: MediaSettings,
  plugins: readonly Extractor[],
): Promise<Extraction> {
  const { textLength } = settings.limits;
  const attempts: Attempt[] = [];
  for (const plugin of inTurn(plugins, file.mediaType)) {
    if (plugin) {
      attempts.push(await runPlugin(plugin, file));
      continue;
    }
    const read = await builtInExtractor(file.mediaType)?.();
    if (read) attempts.push(await runBuiltIn(read, file, new Findings({ textLength, maxPixels: settings.maxPixels })));
  }

  const merged = new Findings({ textLength, maxPixels: settings.maxPixels });
  for (const { metadata } of attempts) merged.describe(metadata);
  const count = (key: 'width' | 'height' | 'pages'): number | null =>
    attempts.map((attempt) => attempt[key]).find((value) => Number.isSafeInteger(value) && Number(value) > 0) ?? null;
  const withText = attempts.find(({ text }) => typeof text === 'string' && text !== '');
  const text = withText?.text ?? '';
  // A file is as readable as its text is, and else as its first extractor says.
  const leading = withText ?? attempts.find(({ status }) => status);
  const cut = text.length > textLength ? `Only the first ${textLength} characters of the text are kept.` : undefined;
  const problem =
    attempts.slice(0, attempts.indexOf(leading as Attempt) + 1).find(({ problem }) => problem)?.problem ?? cut;
  return {
    status: leading?.status ?? 'ready',
    problem: problem ? tidyText(String(problem).slice(0, 500)) : null,
    width: count('width'),
    height: count('height'),
    pages: count('pages'),
    metadata: tidyMetadata(merged.metadata),
    text: tidyText(text.slice(0, textLength)),
  };
}

async function runPlugin(plugin: Extractor, file: LocalFile): Promise<Attempt> {
  try {
    const found = await plugin.extract(file);
    return found ? { ...found, status: 'ready' } : {};
  } catch (error) {
    return { status: 'unreadable', problem: pluginFailure(error, file) };
  }
}

async function runBuiltIn(read: Read, file: LocalFile, findings: Findings): Promise<Attempt> {
  let status: Extraction['status'] = 'ready';
  try {
    await read(file, findings);
  } catch (error) {
    if (!(error instanceof TextFull)) {
      status = error instanceof Encrypted ? 'encrypted' : 'unreadable';
      findings.problem = problemOf(error, file.path);
    }
  }
  return { ...findings, text: findings.text, status };
}
