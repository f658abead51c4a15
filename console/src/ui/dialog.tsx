import * as Primitive from '@radix-ui/react-dialog';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { noticeSignOut } from '../data/api.ts';
import { createStore, useStore } from '../state/store.ts';
import { useUnsaved } from '../state/unsaved.ts';
import { Button } from './button.tsx';
import { Failure } from './states.tsx';

const current = createStore<ReactNode>(null);
let takeFocusBack: (() => void) | undefined;

export function openDialog(dialog: ReactNode): void {
  current.set(dialog);
}

export function DialogHost(): ReactNode {
  return useStore(current);
}

/** Moves the focus now, or, while a dialog holds it, once that closes. */
export function focusOutsideDialog(takeFocus: () => void): void {
  if (document.querySelector('.dialog')) takeFocusBack = takeFocus;
  else takeFocus();
}

interface Props {
  title: string;
  /** The dialog closes once this resolves. On `false` it stays open, and on a rejection it shows the error. */
  onSubmit?(): Promise<unknown>;
  submitLabel?: string;
  canSubmit?: boolean;
  isDangerous?: boolean;
  isWide?: boolean;
  /** For a dialog that its owner renders, and not `openDialog`. */
  onClose?(): void;
  /** Replaces the usual buttons. */
  actions?: ReactNode;
  children: ReactNode;
}

export function Dialog(props: Props): ReactNode {
  const { title, onSubmit, submitLabel, canSubmit = true, isDangerous, isWide, actions, children } = props;
  const close = props.onClose ?? ((): void => current.set(null));
  const [opener] = useState(document.activeElement as HTMLElement | null);
  const [isTypedIn, setTypedIn] = useState(false);
  useUnsaved(isTypedIn);
  const submit = useMutation({
    mutationFn: async () => onSubmit?.(),
    onSuccess: (result) => result !== false && close(),
    onError: noticeSignOut,
  });
  const returnFocus = (event: Event): void => {
    event.preventDefault();
    if (takeFocusBack) takeFocusBack();
    else if (document.activeElement === document.body) opener?.focus({ preventScroll: true });
    takeFocusBack = undefined;
  };
  return (
    <Primitive.Root open onOpenChange={close}>
      <Primitive.Portal>
        {/* Radix's own overlay injects a style sheet, which the page's policy refuses. */}
        <div className="backdrop">
          <Primitive.Content
            className={isWide ? 'dialog broad' : 'dialog'}
            aria-describedby={undefined}
            onInteractOutside={(event) => event.preventDefault()}
            // Escape closes an open list of suggestions first.
            onEscapeKeyDown={(event) => (event.target as Element).ariaExpanded === 'true' && event.preventDefault()}
            onCloseAutoFocus={returnFocus}
          >
            <form
              noValidate
              onInput={() => setTypedIn(true)}
              onSubmit={(event) => {
                event.preventDefault();
                event.stopPropagation();
                if (canSubmit && !submit.isPending) submit.mutate();
              }}
            >
              <Primitive.Title>{title}</Primitive.Title>
              {children}
              <Failure error={submit.error} />
              <footer>
                {actions ?? <Button onClick={close}>{onSubmit ? 'Cancel' : 'Close'}</Button>}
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
          </Primitive.Content>
        </div>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
