import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { perform } from '../actions/perform.ts';
import {
  api,
  type CleanupResult,
  type ImportResult,
  type Job,
  type RebuildResult,
  type RollbackResult,
  type VerifyResult,
} from '../data/api.ts';
import { isActive } from '../data/jobs.ts';
import { Button } from '../ui/button.tsx';
import { capitalized, counted, number } from '../ui/format.ts';
import { JobProgress } from '../ui/job-progress.tsx';
import { Section } from '../ui/section.tsx';
import { Listed } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { Time } from '../ui/text.tsx';

export function JobList(): ReactNode {
  const { data, error, refetch } = useQuery({
    queryKey: ['jobs'],
    queryFn: () => api.listJobs({ limit: 30 }),
    staleTime: 0,
    refetchInterval: ({ state }) => (state.data?.items.some(isActive) ? 400 : 2000),
  });
  return (
    <Section title="Latest jobs">
      <Listed
        list={{ items: data?.items, error, retry: refetch }}
        empty={<p className="muted">Rebuilds, imports and other long work show here.</p>}
      >
        {(jobs) => (
          <Table label="Jobs" columns={['Job', 'State', 'Outcome']}>
            {jobs.map((job) => (
              <tr key={job.id}>
                <td>
                  {capitalized(job.kind)}
                  <small className="below">
                    <Time at={job.createdAt} />
                  </small>
                </td>
                <td>
                  <span className={`tag ${job.state}`}>{capitalized(job.state)}</span>
                </td>
                <td className="wide">
                  {isActive(job) ? <JobProgress job={job} label={job.kind} /> : (job.error?.detail ?? outcomeOf(job))}
                  <small className="below">
                    Started by <bdi>{job.actor}</bdi>
                  </small>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Listed>
    </Section>
  );
}

function outcomeOf({ kind, state, result }: Job): ReactNode {
  if (state !== 'done') return null;
  switch (kind) {
    case 'rebuild':
      return `${counted((result as RebuildResult).documents, 'document')} in ${(result as RebuildResult).generation}.`;
    case 'rollback':
      return `Back on ${(result as RollbackResult).generation}.`;
    case 'cleanup':
      return `Removed ${counted((result as CleanupResult).removed.length, 'generation')}.`;
    case 'verify':
      return <Verdict {...(result as VerifyResult)} />;
    case 'import': {
      const { dryRun, created, updated, removed } = result as ImportResult;
      return `${dryRun ? 'Dry run: ' : ''}${number(created)} created, ${number(updated)} updated, ${number(removed)} removed.`;
    }
    default:
      return null;
  }
}

function Verdict({ ok, checked, missing, stale, surplus, repaired }: VerifyResult): ReactNode {
  if (ok)
    return `Search equals the tree: ${counted(checked, 'document')} checked${repaired ? `, ${number(repaired)} repaired` : ''}.`;
  return (
    <span className="cluster wrap">
      <span className="fault">
        {number(missing)} missing, {number(stale)} stale, {number(surplus)} surplus.
      </span>
      <Button onClick={() => perform(() => api.verifyIndex({ repair: true }))}>Repair</Button>
    </span>
  );
}
