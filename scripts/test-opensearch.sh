#!/usr/bin/env bash
# Runs the engine's contract suite and the search tests against OpenSearch, which it starts beside the servers of
# `scripts/servers.sh start`. `scripts/servers.sh stop` stops it. Arguments replace the list of test files.
set -euo pipefail
cd "$(dirname "$0")/.."

eval "$(scripts/servers.sh env)"
TEST_ELASTICSEARCH_URL=$(scripts/servers.sh opensearch)
[ $# -gt 0 ] || set -- test/engine/contract.test.ts test/search test/indexer/verify.test.ts
npx vitest run --testNamePattern '^servers ' "$@"
