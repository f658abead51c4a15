import { useSyncExternalStore } from 'react';

export interface Store<Value> {
  get(): Value;
  set(value: Value): void;
  subscribe(listener: () => void): () => void;
}

/** A value that lives outside the components, so that it outlasts a change of view. */
export function createStore<Value>(initial: Value): Store<Value> {
  let current = initial;
  const listeners = new Set<() => void>();
  return {
    get: () => current,
    set(value) {
      current = value;
      for (const listener of listeners) listener();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/** One of a few choices, remembered by the browser where it allows that. The first is the default. */
export function createPreference<Choice extends string>(name: string, choices: [Choice, ...Choice[]]): Store<Choice> {
  const store = createSaved(name, choices[0]) as unknown as Store<Choice>;
  if (!choices.includes(store.get())) store.set(choices[0]);
  return store;
}

/** A text that the browser remembers, where it allows that. */
export function createSaved(name: string, initial: string): Store<string> {
  const key = `foldex.${name}`;
  const store = createStore(inStorage((storage) => storage.getItem(key)) ?? initial);
  store.subscribe(() => inStorage((storage) => storage.setItem(key, store.get())));
  return store;
}

export function useStore<Value>(store: Store<Value>): Value {
  return useSyncExternalStore(store.subscribe, store.get);
}

function inStorage<Result>(work: (storage: Storage) => Result): Result | undefined {
  try {
    return work(localStorage);
  } catch {
    return undefined;
  }
}
