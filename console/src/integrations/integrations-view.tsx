import type { ReactNode } from 'react';
import { Tokens } from './tokens.tsx';
import { Webhooks } from './webhooks.tsx';

export function IntegrationsView(): ReactNode {
  return (
    <div className="page narrow">
      <h1>Tokens & webhooks</h1>
      <Tokens />
      <Webhooks />
    </div>
  );
}
