import { chromiumPath } from '../console/chromium.ts';
import { servers } from './servers.ts';
import { hasSharedData } from './shared-data.ts';

/** Says what a run leaves out. With FOLDEX_TEST_ALL set, as in CI, leaving anything out is a failure. */
export default function announce() {
  const omissions = [
    !servers &&
      'The suites on MongoDB, Elasticsearch and Redis are left out: TEST_MONGO_URL, TEST_ELASTICSEARCH_URL and ' +
        'TEST_REDIS_URL are not all set. To run them: scripts/servers.sh start && eval "$(scripts/servers.sh env)"',
    !process.env.TEST_S3_URL && 'The suites on S3 are left out: TEST_S3_URL is not set.',
    !hasSharedData && 'The tests on real taxonomies are left out: there is no ../shared/data.',
    !chromiumPath && 'The tests of the console are left out: there is no chromium on PATH.',
  ].filter(Boolean);
  if (omissions.length > 0 && process.env.FOLDEX_TEST_ALL) throw new Error(omissions.join('\n'));
  return () => {
    for (const omission of omissions) console.log(omission);
  };
}
