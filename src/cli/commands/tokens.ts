import { type Command, InvalidArgumentError } from 'commander';
import { hasExpired } from '../../access/principal.ts';
import type { Token } from '../../access/tokens.ts';
import { action, type Context, examples } from '../action.ts';
import { note, table } from '../output.ts';

interface CreateOptions {
  role: string[];
  name?: string;
  expires?: number | 'never';
  first?: boolean;
}

export function addTokenCommands(program: Command): void {
  const token = program
    .command('token')
    .description('create, list or revoke API tokens')
    .helpGroup('Run the service:')
    .addHelpText('after', examples('token create --role admin'));
  token
    .command('create')
    .description('make a token and print it, this once; the first one closes the service to others')
    .requiredOption('--role <role>', 'admin, or a role of the settings file; may be repeated', collect)
    .option('--name <name>', 'shown in the journal; tokens with one name are one caller')
    .option('--expires <days>', 'days until it expires, or "never"; by default 365', parseDays)
    .option('--first', 'do nothing when a token has been made before')
    .addHelpText('after', examples('token create --role admin', 'token create --role editor --name shop --expires 90'))
    .action(action(create, { creates: true }));
  token
    .command('list')
    .description('list the tokens, without their secrets')
    .addHelpText('after', examples('token list'))
    .action(
      action(async (context) => {
        const items = (await context.app.access.tokens.list()).sort((a, b) => (a.createdAt < b.createdAt ? -1 : 1));
        const rows = items.map((item) => [item.id, item.name, item.roles.join(','), stateOf(item)]);
        context.print({ items, nextCursor: null }, table(rows));
        if (items.length === 0 && !context.json) note('No token has been made.');
      }),
    );
  token
    .command('revoke <id>')
    .description('end a token and its sessions, at once and in every process; takes the token itself too')
    .addHelpText('after', examples('token revoke 3f9c1a7be204'))
    .action(
      action(async (context, id: string) => {
        const revoked = await context.app.access.tokens.revoke(id);
        context.print(revoked, `Revoked ${revoked.id}.`);
      }),
    );
}

async function create(context: Context, { role: roles, name, expires, first }: CreateOptions): Promise<void> {
  const { tokens } = context.app.access;
  if (first && (await tokens.everMade())) return note('A token has been made before, so none is made now.');
  const made = await tokens.create({ roles, name, expiresInDays: expires === 'never' ? null : expires });
  context.print(made, made.token);
}

function stateOf(token: Token): string {
  if (token.revokedAt) return `revoked ${token.revokedAt}`;
  if (token.expiresAt === null) return 'never expires';
  return `${hasExpired(token) ? 'expired' : 'expires'} ${token.expiresAt}`;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseDays(text: string): number | 'never' {
  if (text === 'never') return text;
  if (/^\d+(\.\d+)?d?$/.test(text) && Number.parseFloat(text) > 0) return Number.parseFloat(text);
  throw new InvalidArgumentError('Write a number of days, or "never".');
}
