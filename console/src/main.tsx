import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { cache } from './data/api.ts';
import { App } from './shell/app.tsx';
import './styles/base.css';
import './styles/controls.css';
import './styles/overlays.css';
import './styles/shell.css';
import './styles/tree.css';
import './styles/details.css';
import './styles/pages.css';
import './styles/contents.css';
import './styles/files.css';
import './styles/search.css';
import './styles/translate.css';

// A file that is dropped beside its target would replace the page.
for (const name of ['dragover', 'drop'] as const)
  addEventListener(name, (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={cache}>
    <App />
  </QueryClientProvider>,
);
