import { useEffect } from 'react';
import { createStore, useStore } from './store.ts';

const checks = new Set<() => boolean>();

addEventListener('beforeunload', (event) => {
  if ([...checks].some((isUnsaved) => isUnsaved())) event.preventDefault();
});

/** Makes the browser ask before the page is left or reloaded, while `isUnsaved` holds. */
export function warnWhile(isUnsaved: () => boolean): () => void {
  checks.add(isUnsaved);
  return () => checks.delete(isUnsaved);
}

export function useUnsaved(isUnsaved: boolean): void {
  useEffect(() => warnWhile(() => isUnsaved), [isUnsaved]);
}

const keptTexts = createStore<ReadonlyMap<string, string>>(new Map());
warnWhile(() => [...keptTexts.get().values()].some((text) => text !== ''));

/** An input's text, which is still there when the editor comes back from another folder or view. */
export function useKeptText(key: string): [text: string, setText: (text: string) => void] {
  return [useStore(keptTexts).get(key) ?? '', (text) => keptTexts.set(new Map(keptTexts.get()).set(key, text))];
}
