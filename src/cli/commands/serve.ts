import type { Command } from 'commander';
import { loadConfig } from '../../config/config.ts';
import { action, examples } from '../action.ts';

const OPEN_WARNING =
  'The service is open: every caller on this machine is an admin, and so is every caller of a proxy that sends no ' +
  'forwarding header. Run "foldex token create --role admin" before you put a proxy in front of it.';

export function addServeCommands(program: Command): void {
  program.commandsGroup('Run the service:');
  program
    .command('serve')
    .description('serve the API and the console, index, and run jobs')
    .option('--host <address>', 'the address to listen on; by default HOST, or 127.0.0.1')
    .option('--port <port>', 'the port to listen on; by default PORT, or 3000')
    .option('--no-worker', 'leave indexing and jobs to "foldex worker"')
    .addHelpText('after', examples('serve', 'serve --host 0.0.0.0 --port 8080 --no-worker'))
    .action(
      action(
        async ({ app }, options: { worker: boolean }) => {
          const stopped = stopSignal();
          const { serve } = await import('../../http/serve.ts');
          const serving = await serve(app, options);
          const { url } = serving;
          const open = await app.access.isOpen();
          app.log.info({ url, open }, `Listening on ${url}${app.config.settings.http.basePath}`);
          if (open) app.log.warn({}, OPEN_WARNING);
          app.log.info({ signal: await stopped }, 'Stopping once the requests under way have ended');
          await serving.close();
        },
        {
          service: true,
          settings: 'apply',
          config: ({ host, port }) => loadConfig({ overrides: { HOST: host, PORT: port } }),
        },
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
