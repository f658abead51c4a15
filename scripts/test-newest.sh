#!/usr/bin/env bash
# Runs the main job, `.ci/run`, on Node 24 and MongoDB 8, both from conda-forge. It needs micromamba.
# With test files as arguments it runs only those, on the packages that are installed.
set -euo pipefail
cd "$(dirname "$0")/.."

export SERVERS_DIR=${SERVERS_DIR:-/var/tmp/foldex-newest-$(id -u)} MONGO_VERSION=8.0.23
node_home=$SERVERS_DIR/nodejs-24
[ -x "$node_home/bin/node" ] ||
  micromamba create --quiet --yes --prefix "$node_home" --override-channels --channel conda-forge nodejs=24
export PATH=$node_home/bin:$PATH
echo "Node $(node --version), MongoDB $MONGO_VERSION"
[ $# -gt 0 ] || exec .ci/run

export MONGO_PORT=27119 ELASTICSEARCH_PORT=9219 REDIS_PORT=6319 S3_PORT=9019
trap 'scripts/servers.sh stop' EXIT
scripts/servers.sh start
eval "$(scripts/servers.sh env)"
npx vitest run "$@"
