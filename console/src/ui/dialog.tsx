import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useId } from 'react';
import { noticeSignOut } from '../data/api.ts';
import { createStore, useStore } from '../state/store.ts';
import { Button } from './button.tsx';
import { Failure } from './states.tsx';

const current = createStore<ReactNode>(null);

export function openDialog(dialog: ReactNode): void {
  current.set(dialog);
}

export function DialogHost(): ReactNode {
  return useStore(current);
}

interface Props {
  title: string;
  /** The dialog closes once this resolves. On `false` it stays open, and on a rejection it shows the error. */
  onSubmit?(): Promise<unknown>;
  submitLabel?: string;
  canSubmit?: boolean;
  isDangerous?: boolean;
  children: ReactNode;
}

function show(dialog: HTMLDialogElement | null): void {
  dialog?.showModal();
}

export function Dialog({ title, onSubmit, submitLabel, canSubmit = true, isDangerous, children }: Props): ReactNode {
  const id = useId();
  // Closing through the element gives the focus back to where it came from.
  const close = (): void => (document.getElementById(id) as HTMLDialogElement | null)?.close();
  const submit = useMutation({
    mutationFn: async () => onSubmit?.(),
    onSuccess: (result) => result !== false && close(),
    onError: noticeSignOut,
  });
  return (
    <dialog id={id} ref={show} aria-labelledby={`${id}-title`} onClose={() => current.set(null)}>
      <form
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          if (canSubmit && !submit.isPending) submit.mutate();
        }}
      >
        <h2 id={`${id}-title`}>{title}</h2>
        {children}
        <Failure error={submit.error} />
        <footer>
          <Button onClick={close}>{onSubmit ? 'Cancel' : 'Close'}</Button>
          {onSubmit && (
            <Button
              type="submit"
              look={isDangerous ? 'danger' : 'primary'}
              disabled={!canSubmit}
              aria-busy={submit.isPending}
            >
              {submitLabel}
            </Button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
