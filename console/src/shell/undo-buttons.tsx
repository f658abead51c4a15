import { Redo2, Undo2 } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { redo, steps, undo } from '../actions/undo.ts';
import { useStore } from '../state/store.ts';
import { Button } from '../ui/button.tsx';
import { isTyping } from '../ui/menu.tsx';

/** Undo and redo, by button and by key. In a text field the keys stay the field's own. */
export function UndoButtons(): ReactNode {
  const { done, undone } = useStore(steps);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
      if ((key !== 'z' && key !== 'y') || isTyping(event)) return;
      event.preventDefault();
      if (key === 'y' || event.shiftKey) redo();
      else undo();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const [last, next] = [done.at(-1), undone.at(-1)];
  return (
    <div className="undo-buttons">
      <Button icon={Undo2} label={last ? `Undo: ${last.name}` : 'Nothing to undo'} disabled={!last} onClick={undo} />
      <Button icon={Redo2} label={next ? `Redo: ${next.name}` : 'Nothing to redo'} disabled={!next} onClick={redo} />
    </div>
  );
}
