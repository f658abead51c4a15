// Runs in the browser, which calls Foldex itself: the key shows nothing that the shop's pages do not.
import { createClient } from '/client/index.js';

const box = document.querySelector('input[type=search]');
const client = createClient({ baseUrl: box.dataset.foldex, token: box.dataset.key });

box.addEventListener('input', async () => {
  const q = box.value.trim();
  const dim = { language: document.documentElement.lang };
  const { items } = q ? await client.suggest({ q, dim, kind: ['folder', 'record'] }) : { items: [] };
  if (q === box.value.trim()) box.list.replaceChildren(...items.map(({ title }) => new Option(title)));
});
