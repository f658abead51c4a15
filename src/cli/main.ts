#!/usr/bin/env node
import { CommanderError } from 'commander';
import { FoldexError } from '../common/errors.ts';
import { note } from './output.ts';
import { createProgram } from './program.ts';

// A reader such as `head` may leave early, and that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const program = createProgram();
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1;
  if (!(error instanceof CommanderError)) report(error);
}

function report(error: unknown): void {
  const { code, details } = error instanceof FoldexError ? error : { code: 'internal', details: {} };
  const detail = error instanceof Error ? error.message : String(error);
  if (program.opts().json) process.stderr.write(`${JSON.stringify({ code, detail, ...details })}\n`);
  else for (const line of `foldex: ${detail} [${code}]`.split('\n')) note(line);
}
