import { CircleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Job } from '../data/api.ts';
import { createStore, useStore } from '../state/store.ts';
import { Button } from './button.tsx';
import { AwaitedJob } from './job-progress.tsx';

interface Toast {
  text: string;
  isError?: boolean;
  action?: { label: string; run(): unknown };
  job?: Job;
}

const SHOWN_MS = 10_000;
const MAX_TOASTS = 3;

const toasts = createStore<(Toast & { id: number })[]>([]);
let lastId = 0;

/** Shows a toast for a few seconds. A job's toast stays until the returned function is called. */
export function toast(content: Toast): () => void {
  const id = ++lastId;
  const kept = toasts.get().filter(({ job }, index, all) => job || index > all.length - MAX_TOASTS);
  toasts.set([...kept, { ...content, id }]);
  if (!content.job) setTimeout(() => dismiss(id), SHOWN_MS);
  return () => dismiss(id);
}

function dismiss(id: number): void {
  toasts.set(toasts.get().filter((shown) => shown.id !== id));
}

export function ToastHost(): ReactNode {
  return (
    <section className="toasts" aria-label="Messages" aria-live="polite">
      {useStore(toasts).map(({ id, text, isError, action, job }) => (
        <div key={id} className="toast" role={isError ? 'alert' : undefined}>
          {isError && <CircleAlert className="fault" />}
          <div className="grow">
            {text}
            {job && <AwaitedJob job={job} label={text} />}
          </div>
          {action && <Button onClick={action.run}>{action.label}</Button>}
          <Button icon={X} label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </section>
  );
}
