import { createRequire } from 'node:module';
import type { Log } from './log.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export interface LogOptions {
  /** Default `info`. */
  level?: (typeof LOG_LEVELS)[number];
  /** Lines for people instead of JSON. Default: when standard error is a terminal. */
  pretty?: boolean;
}

/** Logs to standard error. pino is loaded with the first line, because most commands log none. */
export function createLog({ level = 'info', pretty = process.stderr.isTTY }: LogOptions = {}): Log {
  let logger: Log | undefined;
  const at = (name: keyof Log): Log[keyof Log] => {
    if (LOG_LEVELS.indexOf(name) < LOG_LEVELS.indexOf(level)) return () => {};
    return (facts, message) => {
      logger ??= openPino(pretty);
      logger[name](facts, message);
    };
  };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

function openPino(pretty: boolean): Log {
  const require = createRequire(import.meta.url);
  const pino = require('pino') as typeof import('pino');
  const options = {
    level: 'debug',
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
    serializers: { err: pino.stdSerializers.err, error: pino.stdSerializers.err },
  };
  // Lines that come while one is being written go out together; pino flushes the rest when the process exits.
  if (!pretty) return pino.pino(options, pino.destination({ dest: 2, sync: false }));
  const { build } = require('pino-pretty') as typeof import('pino-pretty');
  return pino.pino(options, build({ destination: 2, sync: true, singleLine: true, ignore: 'pid,hostname' }));
}
