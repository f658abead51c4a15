import type { DimensionSettings } from './settings.ts';

/** The dimensions with these languages added, as in `en,de,de_CH`. A regional one falls back to its language. */
export function withLanguages(dimensions: DimensionSettings, list: string): DimensionSettings {
  const languages = list.split(',').map((language) => language.trim());
  const values = { ...dimensions.language?.values };
  const known = new Set([...Object.keys(values), ...languages]);
  for (const language of languages) {
    const [base = ''] = language.split(/[_-]/);
    values[language] ??= base !== language && known.has(base) ? { fallback: base } : {};
  }
  return { ...dimensions, language: { default: languages[0] ?? '', ...dimensions.language, values } };
}
