// The baseline of a transfer: a PUT is hashed and written durably to a file, and a GET is piped from it.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';

createServer(async (req, res) => {
  if (req.url === '/readyz') return res.end('{}');
  if (req.method === 'GET') return pipeline(createReadStream('bare.bin'), res);
  const digest = createHash('sha256');
  req.on('data', (chunk) => digest.update(chunk));
  await pipeline(req, createWriteStream('bare.bin', { flush: true }));
  res.end(JSON.stringify({ file: { hash: digest.digest('hex') } }));
}).listen(process.env.PORT, '127.0.0.1');
