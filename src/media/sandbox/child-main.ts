import { Worker } from 'node:worker_threads';
import { loadPlugins } from './plugins.ts';
import { type Reply, type Request, type SetUp, Tasks } from './tasks.ts';

/**
 * Runs on a thread of its own, since a parser may never give way. V8's heap limit does not count what libvips, PDFium
 * and buffers take, so it watches the whole process. It also ends a process whose parent was killed.
 */
const WATCHDOG = `
  const { workerData: { maxBytes, parent } } = require('node:worker_threads');
  setInterval(() => {
    if (process.memoryUsage.rss() > maxBytes || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }, 25);`;

let tasks: Tasks;

async function answer(message: SetUp | Request): Promise<unknown> {
  if ('task' in message) return Reflect.apply(tasks[message.task], tasks, message.args);
  const { settings, baseDir } = message;
  const workerData = { maxBytes: settings.limits.memoryMb * 2 ** 20, parent: process.ppid };
  new Worker(WATCHDOG, { eval: true, workerData, execArgv: [] }).unref();
  tasks = new Tasks(settings, await loadPlugins(settings.plugins, baseDir));
  return undefined;
}

process.on('message', async (message: SetUp | Request) => {
  const outcome = await answer(message).then(
    (result) => ({ result }),
    (error) => ({ fault: String(error?.message ?? error) }),
  );
  process.send?.({ ...outcome, rssBytes: process.memoryUsage.rss() } satisfies Reply);
});
process.on('disconnect', () => process.exit());
// A terminal or a service manager signals the whole group. Dying of that would put the blame on the current file.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
