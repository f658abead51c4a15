export interface ElasticsearchOptions {
  /** One node, or several with commas between. It may hold a user and a password. */
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  /** The encoded form, as Elasticsearch hands it out. */
  readonly apiKey?: string;
  /** The path of a PEM file with the authority that signed the server's certificate. */
  readonly caFile?: string;
}
