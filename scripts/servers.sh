#!/usr/bin/env bash
# Gets and runs MongoDB, Elasticsearch and Redis on loopback, without Docker. Made for Debian 12 on x86-64,
# with micromamba or a mongod of your own.
#
#   scripts/servers.sh start      install what is missing, start, wait until ready
#   eval "$(scripts/servers.sh env)"    set the TEST_*_URL variables that tests and benchmarks read
#   scripts/servers.sh stop       stop what `start` started, and drop its data
#
# SERVERS_DIR holds the programs and their data. MONGO_PORT, ELASTICSEARCH_PORT and REDIS_PORT move the ports.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
# Not below the home folder: Elasticsearch refuses to run as root, and `nobody` has to reach it.
dir=${SERVERS_DIR:-/var/tmp/foldex-servers-$(id -u)}
mongo_port=${MONGO_PORT:-27117}
es_port=${ELASTICSEARCH_PORT:-9217}
redis_port=${REDIS_PORT:-6317}
run=$dir/run-$mongo_port
mongo_home=$dir/mongodb-7.0.34
es_home=$dir/elasticsearch-8.19.2

apt_install() {
  local sudo=; [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  DEBIAN_FRONTEND=noninteractive $sudo apt-get install -y -qq "$@" >/dev/null
}
need() { command -v "$1" >/dev/null || apt_install "$2"; }
unpack() { echo "$2  $1" | sha256sum --check --quiet; unzip -qo "$1" -d "$3"; rm "$1"; }

# Debian has no MongoDB, so it comes from conda-forge. Without micromamba, a mongod on the PATH serves.
install_mongod() {
  local program=$mongo_home/bin/mongod
  if command -v micromamba >/dev/null; then
    [ -x "$program" ] ||
      micromamba create --quiet --yes --prefix "$mongo_home" --override-channels --channel conda-forge mongodb=7.0.34
  elif ! program=$(command -v mongod); then
    echo 'MongoDB is missing. Install micromamba, which gets it, or put a mongod on the PATH.' >&2; exit 1
  fi
  ln -sf "$program" "$dir/mongod"
}

install() {
  mkdir -p "$dir"; chmod 755 "$dir"
  need unzip unzip; need curl curl; need redis-server redis-server; need java openjdk-17-jre-headless
  install_mongod
  if [ ! -d "$es_home" ]; then
    need mvn maven
    (cd "$dir" && mvn -q -B dependency:copy -DoutputDirectory="$dir" \
      -Dartifact=org.elasticsearch.distribution.integ-test-zip:elasticsearch:8.19.2:zip)
    unpack "$dir/elasticsearch-8.19.2.zip" b407aeb15d2af3f487834c500829ee54269f8a0c4a1a2dc06126356375ed8298 "$dir"
  fi
}

# A process id counts only while it still belongs to a process that was started for this folder.
running() { [ -f "$run/$1.pid" ] && grep -qaF "$run" "/proc/$(cat "$run/$1.pid")/environ" 2>/dev/null; }
launch() {
  local name=$1; shift
  running "$name" && return
  FOLDEX_SERVERS_RUN=$run SPT_NOENV=1 setsid "$@" </dev/null >"$run/$name.log" 2>&1 &
  echo $! >"$run/$name.pid"
}
await() {
  local name=$1; shift
  for _ in $(seq 360); do
    sleep 0.5
    running "$name" || break
    "$@" >/dev/null 2>&1 && return
  done
  echo "$name did not start:" >&2; tail -n 20 "$run/$name.log" >&2; exit 1
}

start_elasticsearch() {
  running elasticsearch && return
  mkdir -p "$run/es"; cp -r "$es_home/config" "$run/es/"
  cat >"$run/es/config/elasticsearch.yml" <<YML
discovery.type: single-node
network.host: 127.0.0.1
http.port: $es_port
path.data: $run/es/data
path.logs: $run/es/logs
xpack.security.enabled: false
cluster.routing.allocation.disk.threshold_enabled: false
YML
  local as=()
  if [ "$(id -u)" = 0 ]; then
    chown -R 65534:65534 "$es_home" "$run/es"
    as=(setpriv --reuid=65534 --regid=65534 --clear-groups)
  fi
  ES_PATH_CONF=$run/es/config ES_JAVA_OPTS='-Xms2g -Xmx2g' \
    ES_JAVA_HOME=${ES_JAVA_HOME:-$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")} \
    launch elasticsearch "${as[@]}" "$es_home/bin/elasticsearch"
}

start() {
  install
  mkdir -p "$run/mongo"
  launch mongod "$dir/mongod" --dbpath "$run/mongo" --bind_ip 127.0.0.1 --port "$mongo_port" --replSet rs0 \
    --wiredTigerCacheSizeGB 3 --nounixsocket
  launch redis redis-server --bind 127.0.0.1 --port "$redis_port" --save '' --dir "$run" --set-proc-title no
  start_elasticsearch
  await mongod node "$root/scripts/initiate-replica-set.mjs" "$mongo_port"
  await redis redis-cli -p "$redis_port" ping
  await elasticsearch curl -fs --noproxy '*' "http://127.0.0.1:$es_port/_cluster/health?wait_for_status=yellow&timeout=1s"
}

stop() {
  for name in mongod redis elasticsearch; do ! running $name || kill "$(cat "$run/$name.pid")"; done
  for name in mongod redis elasticsearch; do
    for _ in $(seq 120); do running $name || break; sleep 0.5; done
  done
  rm -rf "$run"
}

case ${1:-} in
  install | start | stop) "$1" ;;
  env)
    echo "export TEST_MONGO_URL=mongodb://127.0.0.1:$mongo_port/?replicaSet=rs0"
    echo "export TEST_ELASTICSEARCH_URL=http://127.0.0.1:$es_port"
    echo "export TEST_REDIS_URL=redis://127.0.0.1:$redis_port"
    echo "export TEST_SERVERS_DIR=$dir"
    ;;
  *) echo "Usage: $0 install|start|env|stop" >&2; exit 2 ;;
esac
