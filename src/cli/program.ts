import { Command } from 'commander';
import { VERSION } from '../manifest.ts';
import { addDemoCommand } from './demo-command.ts';
import { addEditCommands } from './edit-commands.ts';
import { addIndexCommands } from './index-commands.ts';
import { addListCommands } from './list-commands.ts';
import { addSearchCommands } from './search-commands.ts';
import { addServeCommands } from './serve-commands.ts';
import { addSetupCommands } from './setup-commands.ts';
import { addTokenCommands } from './token-commands.ts';
import { addTransferCommands } from './transfer-commands.ts';
import { addTrashCommands } from './trash-commands.ts';

export function createProgram(): Command {
  const program = new Command('foldex')
    .description('Folder trees in many languages and markets, kept searchable.')
    .version(VERSION)
    .option('--dim <point>', 'the point to work at, as in language:de,market:us')
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', '\nA folder is named by its id, its path (/fruit/apples) or its title path (/Fruit/Apples).')
    .exitOverride();
  addSetupCommands(program);
  addServeCommands(program);
  addDemoCommand(program);
  addTokenCommands(program);
  addEditCommands(program);
  addListCommands(program);
  addTrashCommands(program);
  addTransferCommands(program);
  addSearchCommands(program);
  addIndexCommands(program);
  return program;
}
