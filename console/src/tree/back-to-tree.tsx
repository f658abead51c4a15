import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { pane, wantsFocus } from '../state/tree-state.ts';
import { Button } from '../ui/button.tsx';

/** The button back to the tree, for narrow screens that show one pane. */
export function BackToTree(): ReactNode {
  const back = (): void => {
    pane.set('tree');
    wantsFocus.set(true);
  };
  return (
    <Button className="back-to-tree" icon={ChevronLeft} look="quiet" onClick={back}>
      Folders
    </Button>
  );
}
