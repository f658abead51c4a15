import type { Command } from 'commander';
import type { FolderDocuments, IndexStatus, RejectedDocument, VerifyResult } from '../../../indexer/responses.ts';
import { type Dim, labelOf } from '../../dimensions/space.ts';
import type { JobView } from '../../jobs/job-view.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, table, warn } from '../output.ts';
import { withProgress } from '../progress-bar.ts';

const GROUP = 'Look after the index:';

export function addIndexCommands(program: Command): void {
  program
    .command('reindex')
    .description('build the search index anew and switch to it; resumes an interrupted rebuild')
    .helpGroup(GROUP)
    .addHelpText('after', examples('reindex'))
    .action(
      action(
        async (context) => {
          const job = context.app.indexer.rebuild(context.caller.name, { resume: true });
          const result = await finish(context, 'Rebuilding', job);
          for (const rejected of result.rejected) warn(rejectionLine(rejected));
          context.print(
            result,
            `Generation ${result.generation} is live, with ${counted(result.documents, 'document')}.`,
          );
        },
        { creates: true },
      ),
    );

  const index = program
    .command('index')
    .description('inspect, verify, roll back or clean up the search index')
    .helpGroup(GROUP)
    .addHelpText('after', examples('index status'));
  const subcommand = (usage: string, description: string, example = usage): Command =>
    index
      .command(usage)
      .description(description)
      .addHelpText('after', examples(`index ${example}`));

  subcommand('status', 'show the live generation, its lag and the documents of each point').action(
    action(async (context) => {
      const status = await context.app.indexer.status();
      context.print(status, statusLines(status));
    }),
  );
  subcommand('rollback', 'return to the generation before, and suspend automatic rebuilds').action(
    action(async (context) => {
      const result = await finish(context, 'Rolling back', context.app.indexer.rollback(context.caller.name));
      const line = `Generation ${result.generation} is live again. Automatic rebuilds rest until "foldex reindex".`;
      context.print(result, line);
    }),
  );
  subcommand('cleanup', 'remove the generations that are neither live, previous nor being built').action(
    action(async (context) => {
      const { removed } = await finish(context, 'Cleaning up', context.app.indexer.cleanup(context.caller.name));
      context.print({ removed }, [`Removed ${counted(removed.length, 'generation')}.`, ...removed]);
    }),
  );
  subcommand('verify', 'compare every document with the tree; exits with 1 when a fault is left', 'verify --repair')
    .option('--repair', 'mend what differs')
    .action(
      action(async (context, options: { repair?: boolean }) => {
        const result = await finish(context, 'Verifying', context.app.indexer.verify(context.caller.name, options));
        context.print(result, verifyLines(result, !!options.repair));
        if (!result.ok) process.exitCode = 1;
      }),
    );
  subcommand('show <folder>', "print a folder's documents beside what they should be", 'show /fruit/apples').action(
    action(async (context, folder: string) => {
      const documents = await context.app.indexer.show(await context.ref(folder));
      context.print(documents, documentLines(documents));
    }),
  );
}

async function finish<T>(context: Context, label: string, started: Promise<JobView<T>>): Promise<T> {
  const { id } = await started;
  return withProgress(label, (report) => context.app.jobs.finish<T>(id, report));
}

function pointOf(dim: Dim): string {
  return labelOf(dim) || 'none';
}

function rejectionLine({ folderId, dim, reason }: RejectedDocument): string {
  return `The folder ${folderId} is rejected at ${pointOf(dim)}: ${reason}`;
}

function statusLines(status: IndexStatus): string[] {
  const { generation, previous, seq, indexedSeq, lag, following, jobId, pinned, problem } = status;
  const facts = [
    ['Generation', generation ?? 'none'],
    previous && ['Previous', previous],
    ['Position', `${indexedSeq} of ${seq}, lag ${lag}`],
    ['Indexer', following ? 'running' : 'not running'],
    jobId && ['Switching', `job ${jobId}`],
    pinned && ['Rebuilds', 'suspended until "foldex reindex"'],
    problem && ['Problem', problem],
  ].filter((row) => !!row) as string[][];
  const points = status.points.map(({ dim, alias, documents, itemsAlias, items }) => [
    pointOf(dim),
    alias,
    documents === null ? 'unknown' : counted(documents, 'document'),
    ...(items ? [itemsAlias, counted(items, 'item')] : []),
  ]);
  return [...table(facts), '', ...table(points), ...status.rejected.map(rejectionLine)];
}

function verifyLines(result: VerifyResult, isRepair: boolean): string[] {
  const { checked, missing, stale, surplus, repaired, faults, ok } = result;
  const summary = `Checked ${counted(checked, 'document')}`;
  if (missing + stale + surplus === 0) return [`${summary}. The index equals the tree.`];
  const cure = isRepair ? 'See "foldex index status" for the rest.' : 'Run "foldex index verify --repair".';
  return [
    ...table(faults.map(({ fault, folderId, dim }) => [fault, folderId, pointOf(dim)])),
    `${summary}: ${missing} missing, ${stale} stale, ${surplus} surplus, ${repaired} repaired.${ok ? '' : ` ${cure}`}`,
  ];
}

function documentLines({ folderId, points }: FolderDocuments): string[] {
  const cell = (value: unknown): string => JSON.stringify(value) ?? '-';
  return points.flatMap(({ dim, state, version, differences, indexed, expected }) => {
    const fields = Object.keys({ ...expected, ...indexed }).filter(
      (field) =>
        differences.includes(field) || (field !== 'search' && (expected?.[field] ?? indexed?.[field]) !== undefined),
    );
    const rows = fields.map((field) => [
      differences.includes(field) ? `! ${field}` : `  ${field}`,
      cell(indexed?.[field]),
      cell(expected?.[field]),
    ]);
    const heading = `${folderId} at ${pointOf(dim)}: ${state}${version === null ? '' : `, version ${version}`}`;
    return [heading, ...(rows.length > 0 ? table([['', 'Indexed', 'Expected'], ...rows]) : ['  no document']), ''];
  });
}
