import type { ReactNode } from 'react';
import { createStore, type Store, useStore } from '../state/store.ts';
import { warnWhile } from '../state/unsaved.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/states.tsx';
import { CopyButton } from '../ui/text.tsx';

/** Secrets that the service has shown once. Each stays in this page until it is dismissed. */
export function createSecrets(): Store<string[]> {
  const secrets = createStore<string[]>([]);
  warnWhile(() => secrets.get().length > 0);
  return secrets;
}

export function Secrets({ secrets, name }: { secrets: Store<string[]>; name: string }): ReactNode {
  const dismiss = (text: string): void => secrets.set(secrets.get().filter((other) => other !== text));
  return useStore(secrets).map((text) => (
    <Notice key={text} tone="warning" actions={<Button onClick={() => dismiss(text)}>Done</Button>}>
      Copy this {name} now. It is not shown again.
      <span className="cluster">
        <code className="secret">{text}</code>
        <CopyButton text={text} label={`Copy the ${name}`} />
      </span>
    </Notice>
  ));
}
