import { writeFile } from 'node:fs/promises';
import { clientSource } from './client-source.ts';

for (const [path, text] of Object.entries(await clientSource())) await writeFile(path, text);
