import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** Work that has shown no activity for this long counts as abandoned, wherever it ran. */
export const ABANDONED_AFTER_MS = 60 * 60_000;

let ownMachine: string | undefined;

/** An id that names this process, so that a collection can tell a killed upload from a slow one. */
export function newUploadId(): string {
  return `${machine()}-${process.pid}-${randomBytes(8).toString('hex')}`;
}

/** Whether the process behind `id` is known to be gone, or has been silent for too long. */
export function isAbandoned(id: string, activeAt: number): boolean {
  const [idMachine, pid] = id.split('-');
  return Date.now() - activeAt > ABANDONED_AFTER_MS || (idMachine === machine() && !isRunning(Number(pid)));
}

/** Names the set of processes that share process ids. Containers can have one host name and different sets. */
function machine(): string {
  ownMachine ??= createHash('sha256').update(`${hostname()} ${pidNamespace()}`).digest('hex').slice(0, 12);
  return ownMachine;
}

function pidNamespace(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8') + readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
