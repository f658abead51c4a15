import type { ReactNode } from 'react';

interface Props {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, actions, children }: Props): ReactNode {
  return (
    <section className="section" aria-label={title}>
      <header>
        <h2 className="grow">{title}</h2>
        {actions}
      </header>
      {children}
    </section>
  );
}
