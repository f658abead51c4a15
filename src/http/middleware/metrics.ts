import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { App } from '../../app.ts';
import { LIMITS } from '../../common/limits.ts';
import { JOB_STATES } from '../../tree/model/job.ts';
import type { Authenticator } from './authenticator.ts';

/** The Prometheus metrics of one process. Those of the index and the jobs come from the store, at each scrape. */
export class Metrics {
  readonly #registry = new Registry();
  readonly contentType = this.#registry.contentType;
  readonly #requests = new Counter({
    ...this.#named('http_requests_total', 'Requests that have ended.'),
    labelNames: ['method', 'route', 'status'],
  });
  readonly #seconds = new Histogram({
    ...this.#named('http_request_duration_seconds', 'The time from a request to the end of its answer.'),
    labelNames: ['method', 'route'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30],
  });
  readonly #commits = new Histogram({
    ...this.#named('commit_batch_size', 'The writes that shared one transaction.'),
    buckets: [1, 2, 4, 8, 16, 32, 64, 128],
  });
  #hasProcessMetrics = false;

  constructor(
    private readonly app: App,
    private readonly authenticator: Authenticator,
  ) {
    app.tree.onCommit((_commit, commands) => this.#commits.observe(commands));
  }

  noteRequest(method: string, route: string, status: number, seconds: number): void {
    this.#requests.inc({ method, route, status });
    this.#seconds.observe({ method, route }, seconds);
  }

  async render(): Promise<string> {
    // The process metrics keep a timer running, so they start only with the first scrape.
    if (!this.#hasProcessMetrics) collectDefaultMetrics({ register: this.#registry });
    this.#hasProcessMetrics = true;
    return Registry.merge([this.#registry, await this.#measure()]).metrics();
  }

  /** Reads the gauges. One that cannot be read now is left out, rather than shown at its last value. */
  async #measure(): Promise<Registry> {
    const registry = new Registry();
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ ...this.#named(name, help, registry), labelNames });
    const [index, jobs] = await Promise.all([
      this.app.indexer.status().catch(() => undefined),
      this.app.jobs.list({ limit: LIMITS.items }).catch(() => undefined),
    ]);
    gauge('http_requests_in_flight', 'Requests under way, of http.maxRequests.').set(this.authenticator.requests.used);
    gauge('http_listeners', 'Long polls and event streams, of http.maxListeners.').set(
      this.authenticator.listeners.used,
    );
    gauge('store_up', 'Whether the store answered this scrape.').set(jobs ? 1 : 0);
    if (index) {
      gauge('journal_seq', 'The last journal position.').set(index.seq);
      gauge('index_lag', 'Journal entries that search does not show yet.').set(index.lag);
      gauge('index_following', "Whether a process holds the indexer's lease.").set(Number(index.following));
      gauge('index_rejected_documents', 'Documents that the engine refuses, up to 100.').set(index.rejected.length);
    }
    if (jobs) {
      const byState = gauge('jobs', `The newest ${LIMITS.items} jobs, by state.`, 'state');
      for (const state of JOB_STATES) byState.set({ state }, jobs.items.filter((job) => job.state === state).length);
    }
    return registry;
  }

  #named(name: string, help: string, registry = this.#registry): { name: string; help: string; registers: Registry[] } {
    return { name: `foldex_${name}`, help, registers: [registry] };
  }
}
