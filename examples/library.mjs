import { openFoldex } from 'foldex';

const foldex = await openFoldex({
  dataDir: '.foldex/example',
  settings: { dimensions: { language: { default: 'en', values: { en: {}, de: { fallback: 'en' } } } } },
});
const apples = await foldex.ensure('/Fruit/Apples');
await foldex.at('language:de').update(apples.id, { title: 'Äpfel' });

const { items } = await foldex.at('language:de').search({ q: 'apfel' });
console.log(items[0].titlePath); // /Fruit/Äpfel
await foldex.close();
