import type { Command } from 'commander';
import { loadConfig } from '../../config/config.ts';
import type { Check } from '../../doctor/doctor.ts';
import { examples } from '../action.ts';
import { counted, printLine } from '../output.ts';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('try each connection, right, version and setting; exits with 1 on a fault')
    .helpGroup('Set up:')
    .addHelpText('after', examples('doctor'))
    .action(async () => {
      const [{ examine }, { requireServable }] = await Promise.all([
        import('../../doctor/doctor.ts'),
        import('../../http/serve.ts'),
      ]);
      const { json } = program.opts();
      const checks: Check[] = [];
      for await (const check of examine({ loadConfig, checkServing: requireServable })) {
        checks.push(check);
        if (!json) for (const line of linesOf(check)) printLine(line);
      }
      const count = checks.flatMap(({ faults }) => faults).length;
      if (json) process.stdout.write(`${JSON.stringify({ ok: count === 0, checks }, null, 2)}\n`);
      else printLine(count === 0 ? 'No fault was found.' : `Found ${counted(count, 'fault')}.`);
      if (count > 0) process.exitCode = 1;
    });
}

function linesOf({ name, faults, note }: Check): string[] {
  if (faults.length === 0) return [`ok    ${name}${note ? `: ${note}` : ''}`];
  return faults.flatMap(({ cause, cure }) => [`FAIL  ${name}: ${cause}`, `      ${cure}`]);
}
