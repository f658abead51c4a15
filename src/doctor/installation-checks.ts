import { hasExpired } from '../access/principal.ts';
import { ineffectiveGrants, unknownRoles } from '../access/roles.ts';
import type { App } from '../app.ts';
import { quote } from '../common/errors.ts';
import type { Fault } from '../common/fault.ts';
import { pendingChanges } from '../config/apply-file.ts';

export async function unappliedSettings({ tree, config }: App): Promise<Fault[]> {
  const changes = config.hasSettings ? await tree.read(({ schema }) => pendingChanges(schema, config)) : [];
  if (changes.length === 0) return [];
  const paths = [...new Set(changes.map(({ path }) => path))].slice(0, 10).join(', ');
  const cause = `${config.settingsFile} differs from the recorded settings in ${paths}.`;
  return [{ cause, cure: 'Run "foldex settings apply", or correct the file by "foldex settings show".' }];
}

export async function roleFaults({ tree, access }: App): Promise<Fault[]> {
  const cure = 'Correct "roles" in the settings file, and run "foldex settings apply".';
  const roles = await tree.read(({ schema }) => schema.record.roles ?? {});
  const valid = (await access.tokens.list()).filter((token) => !token.revokedAt && !hasExpired(token));
  const orphans = valid.flatMap(({ name, roles: held }) =>
    unknownRoles(roles, held).map((role) => `The token ${name} has the role ${quote(role)}, which is not recorded.`),
  );
  return [...(await tree.read(ineffectiveGrants)), ...orphans].map((cause) => ({ cause, cure }));
}

export async function indexFaults({ indexer }: App): Promise<Fault[]> {
  const { problem, rejected } = await indexer.status();
  const causes = [problem, rejected.length > 0 && `The search engine rejects ${rejected.length} of the documents.`];
  return causes.flatMap((cause) => (cause ? [{ cause, cure: 'See "foldex index status".' }] : []));
}
