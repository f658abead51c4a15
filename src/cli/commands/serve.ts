import type { Command } from 'commander';
import { action, examples } from '../action.ts';

export function addServeCommands(program: Command): void {
  program.commandsGroup('Run the service:');
  program
    .command('serve')
    .description('serve the API and the console at HOST and PORT, index, and run jobs')
    .option('--no-worker', 'leave indexing and jobs to "foldex worker"')
    .addHelpText('after', examples('serve', 'serve --no-worker'))
    .action(
      action(
        async ({ app }, options: { worker: boolean }) => {
          const stopped = stopSignal();
          const { serve } = await import('../../http/serve.ts');
          const serving = await serve(app, options);
          const { url } = serving;
          app.log.info({ url, open: await app.access.isOpen() }, `Listening on ${url}`);
          app.log.info({ signal: await stopped }, 'Stopping once the requests under way have ended');
          await serving.close();
        },
        { service: true, settings: 'apply' },
      ),
    );
  program
    .command('worker')
    .description('index and run jobs, without serving')
    .addHelpText('after', examples('worker'))
    .action(
      action(
        async ({ app }) => {
          const stopped = stopSignal();
          app.work();
          app.log.info({}, 'Working');
          app.log.info({ signal: await stopped }, 'Stopping, and handing over the work under way');
        },
        { service: true },
      ),
    );
}

/** Resolves at the first SIGTERM or SIGINT. A second one ends the process at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const stop = (signal: NodeJS.Signals): void => {
      process.off('SIGTERM', stop).off('SIGINT', stop);
      resolve(signal);
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
}
