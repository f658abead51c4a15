import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { go, hrefOf, type Place } from '../state/place.ts';

interface Props extends Omit<ComponentProps<'a'>, 'href' | 'onClick'> {
  to: Partial<Place>;
  onFollow?(): void;
}

/** A link within the console. It is a real anchor, so it can be opened in a new tab. */
export function Link({ to, onFollow, children, ...props }: Props): ReactNode {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
    onFollow?.();
  };
  return (
    <a href={hrefOf(to)} onClick={follow} {...props}>
      {children}
    </a>
  );
}
