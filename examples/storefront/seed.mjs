// Fills an empty Foldex with the shop's catalogue, through the typed client and an admin's token.
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';

const read = (name) => readFile(new URL(name, import.meta.url), 'utf8');

/** @param {import('foldex/client').Client} admin */
export async function seed(admin) {
  let job = await admin.startImport({ file: await read('categories.csv') });
  while (job.state === 'queued' || job.state === 'running')
    job = await setTimeout(100).then(() => admin.getJob({ id: job.id }));
  if (job.error) throw new Error(job.error.detail);

  for (const [sku, title, german, price, color, germanColor, categories] of JSON.parse(await read('products.json'))) {
    const folders = categories.map((id) => `externalId:${id}`);
    const properties = { price, color, supplier: 'Northwind Wholesale' };
    await admin.batch({
      operations: [
        { op: 'create', type: 'Product', parent: folders[0], externalId: sku, title, properties },
        { op: 'update', folder: '$0', dim: 'language:de', title: german, properties: { color: germanColor } },
        { op: 'setFolders', ref: sku, folders },
      ],
    });
  }
  await admin.setRefs({ folder: 'externalId:sale', refs: ['K-2', 'G-1', 'G-5'] });
  await admin.scheduleFolder({ folder: 'externalId:advent', hidden: true });
  // The old address, /en/garden/tools, now redirects.
  await admin.updateFolder({ folder: 'externalId:tools', title: 'Garden tools' });
  await admin.search({ minSeq: admin.seq });
}
