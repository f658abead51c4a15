// Holds some bytes, starts an upload that never ends, and says when both are in the storage. Then it waits to be killed.
import { Blobs } from '../../dist/src/blobs/blobs.js';
import { openStorage } from '../../dist/src/blobs/open-storage.js';

const blobs = new Blobs(await openStorage(JSON.parse(process.argv[2])));
setInterval(() => {}, 1000);
await blobs.put([Buffer.from('held by a process that is killed')]);
await blobs.put(
  (async function* () {
    for (let count = 0; count < 36; count++) yield Buffer.alloc(1024 * 1024, count);
    console.log('stalled');
    await new Promise(() => {});
  })(),
);
