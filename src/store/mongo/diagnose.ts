import { type Db, UUID } from 'mongodb';
import type { Fault } from '../../common/fault.ts';
import { connect } from '../../mongo/connect.ts';
import { codeOf, translated } from '../../mongo/failures.ts';
import type { StoreDiagnosis } from '../open-store.ts';
import { mongoFormat } from './migrations.ts';

/** Snapshot reads outside a transaction came with MongoDB 5.0. */
const MIN_MAJOR_VERSION = 5;
const NEEDED_ACTIONS = ['find', 'insert', 'update', 'remove', 'createIndex', 'createCollection'];
const UNAUTHORIZED = 13;

interface Privilege {
  resource: { db?: string; collection?: string; anyResource?: boolean };
  actions: string[];
}

/** Tries what the store needs of MongoDB, and writes nothing. It rejects when it cannot connect. */
export async function diagnoseMongo(url: string): Promise<StoreDiagnosis> {
  const { client, db } = await connect(url);
  try {
    const faults = await missingRights(db);
    if (faults.length > 0) return { faults };
    const admin = db.admin();
    const [{ version, versionArray }, hello] = [await admin.buildInfo(), await admin.command({ hello: 1 })];
    if (versionArray[0] < MIN_MAJOR_VERSION) {
      faults.push({ cause: `MongoDB ${version} has no snapshot reads.`, cure: 'Upgrade it to 7.0 or later.' });
    }
    if (client.options.directConnection && hello.hosts?.length > 1) {
      const cause =
        'MONGO_URL has directConnection, so after an election Foldex would read stale data from a secondary.';
      faults.push({ cause, cure: 'Remove it, and list the members of the replica set.' });
    }
    if (hello.arbiters?.length > 0) {
      const cause = 'The replica set has an arbiter, so writes stop while one member that holds data is down.';
      faults.push({ cause, cure: 'Replace the arbiter with a member that holds data.' });
    }
    // The id is new, so this ends nobody's session.
    await admin.command({ killSessions: [{ id: new UUID() }] }).catch((error: Error) => {
      const cause = `MongoDB refuses killSessions (${error.message}), so writes stop for over a minute when a process dies while writing.`;
      faults.push({ cause, cure: 'Use a server or tier that allows it, and one MongoDB user for all processes.' });
    });
    return { faults, format: await mongoFormat(db).version() };
  } catch (error) {
    if (codeOf(error) !== UNAUTHORIZED) throw translated(error);
    return { faults: [{ cause: 'MongoDB requires a login.', cure: 'Put a user and a password into MONGO_URL.' }] };
  } finally {
    await client.close();
  }
}

async function missingRights(db: Db): Promise<Fault[]> {
  const { authInfo } = await db.admin().command({ connectionStatus: 1, showPrivileges: true });
  if (authInfo.authenticatedUsers.length === 0) return [];
  const granted = (authInfo.authenticatedUserPrivileges as Privilege[])
    .filter(
      ({ resource }) =>
        resource.anyResource || (resource.collection === '' && ['', db.databaseName].includes(resource.db ?? '-')),
    )
    .flatMap(({ actions }) => actions);
  const missing = granted.includes('anyAction') ? [] : NEEDED_ACTIONS.filter((action) => !granted.includes(action));
  if (missing.length === 0) return [];
  const cause = `The MongoDB user lacks ${missing.join(', ')} on the database "${db.databaseName}".`;
  return [{ cause, cure: 'Grant it the role readWrite there.' }];
}
