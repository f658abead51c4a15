const text = { type: 'string' };

function header(name: string, description: string, schema: object = text): object {
  return { name, in: 'header', description, schema };
}

/** What a route's traits add to its own parameters. */
export const PARAMETERS = {
  view: {
    name: 'view',
    in: 'query',
    description:
      '`live` treats what is hidden or outside its times as absent. It is the only view of the right `browse`.',
    schema: { type: 'string', enum: ['all', 'live'] },
  },
  dim: {
    name: 'dim',
    in: 'query',
    description: 'The point, as in `language:de,market:us`. A dimension left out takes its default; `none` is neutral.',
    schema: text,
  },
  idempotencyKey: header('Idempotency-Key', 'For 24 hours, a repeat answers as the first did and writes nothing.', {
    ...text,
    minLength: 1,
    maxLength: 255,
  }),
  ifMatch: header('If-Match', "The folder's `ETag`, or its version. Refuses the write when the folder has changed."),
  ifNoneMatch: header('If-None-Match', 'An earlier `ETag`. The answer is 304 while nothing in it has changed.'),
  lastEventId: header('Last-Event-ID', 'Where a stream goes on. It comes before `after`.', {
    ...text,
    pattern: '^\\d+$',
  }),
};

export const RESPONSE_HEADERS = {
  write: {
    'Foldex-Seq': { description: "The write's journal position.", required: true, schema: { type: 'integer' } },
  },
  etag: { ETag: { description: 'For `If-Match` and `If-None-Match`.', required: true, schema: text } },
  job: { Location: { description: 'Where to follow the job.', required: true, schema: text } },
  retry: { 'Retry-After': { description: 'Seconds to wait.', required: true, schema: { type: 'integer' } } },
};

export const PARAMETER_EXAMPLES: Record<string, string | undefined> = {
  folder: '/fruit/apples',
  ref: 'asset:1042',
  id: '019b40e0-8f3a-7c11-9d52-6be0a7c4f218',
  url: '/de/fruechte/aepfel',
  q: 'app',
};
