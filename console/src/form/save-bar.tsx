import type { ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { Failure } from '../ui/states.tsx';

interface Props {
  error: unknown;
  isSaving: boolean;
  onDiscard(): void;
  children: ReactNode;
}

/** The end of a form that has unsaved changes. Its button submits the form. */
export function SaveBar({ error, isSaving, onDiscard, children }: Props): ReactNode {
  return (
    <div className="save-bar">
      <Failure error={error} />
      <div className="cluster">
        <span className="grow">{children}</span>
        <Button onClick={onDiscard}>Discard</Button>
        <Button type="submit" look="primary" aria-busy={isSaving}>
          Save
        </Button>
      </div>
    </div>
  );
}
