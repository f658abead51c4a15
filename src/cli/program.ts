import { Command } from 'commander';
import { VERSION } from '../common/manifest.ts';
import { describeVariables } from '../config/config.ts';
import { addClassifyCommand } from './commands/classify.ts';
import { addDeliveryCommands } from './commands/delivery.ts';
import { addDemoCommand } from './commands/demo.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addEditCommands } from './commands/edit.ts';
import { addFileCommands } from './commands/files.ts';
import { addIndexCommands } from './commands/index-admin.ts';
import { addListCommands } from './commands/list.ts';
import { addSearchCommands } from './commands/search.ts';
import { addServeCommands } from './commands/serve.ts';
import { addSetupCommands } from './commands/setup.ts';
import { addStorageCommands } from './commands/storage.ts';
import { addTokenCommands } from './commands/tokens.ts';
import { addTransferCommands } from './commands/transfer.ts';
import { addTrashCommands } from './commands/trash.ts';
import { table } from './output.ts';

export function createProgram(): Command {
  const program = new Command('foldex')
    .description('Folder trees in many languages and markets, kept searchable.')
    .version(VERSION)
    .option('--dim <point>', 'the point to work at, as in language:de,market:us')
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', '\nA folder is named by its id, its path (/fruit/apples) or its title path (/Fruit/Apples).')
    .addHelpText(
      'after',
      () =>
        `\nEnvironment:\n${table(describeVariables())
          .map((line) => `  ${line}`)
          .join('\n')}`,
    )
    .exitOverride();
  addSetupCommands(program);
  addDoctorCommand(program);
  addServeCommands(program);
  addDemoCommand(program);
  addTokenCommands(program);
  addEditCommands(program);
  addListCommands(program);
  addDeliveryCommands(program);
  addTrashCommands(program);
  addFileCommands(program);
  addStorageCommands(program);
  addTransferCommands(program);
  addSearchCommands(program);
  addClassifyCommand(program);
  addIndexCommands(program);
  return program;
}
