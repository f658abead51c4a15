#!/usr/bin/env bash
# Gets and runs MongoDB, Elasticsearch, Redis and MinIO on loopback, without Docker. Made for Debian 12 on x86-64,
# with micromamba, or a mongod and a minio of your own.
#
#   scripts/servers.sh start      install what is missing, start, wait until ready
#   eval "$(scripts/servers.sh env)"    set the TEST_*_URL variables that tests and benchmarks read
#   scripts/servers.sh opensearch install and start OpenSearch too, and print its URL
#   scripts/servers.sh stop       stop what this script started, and drop its data
#
# SERVERS_DIR holds the programs and their data. MONGO_VERSION picks another MongoDB.
# MONGO_PORT, ELASTICSEARCH_PORT, OPENSEARCH_PORT, REDIS_PORT and S3_PORT move the ports.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
# Not below the home folder: Elasticsearch refuses to run as root, and `nobody` has to reach it.
dir=${SERVERS_DIR:-/var/tmp/foldex-servers-$(id -u)}
mongo_port=${MONGO_PORT:-27117}
es_port=${ELASTICSEARCH_PORT:-9217}
os_port=${OPENSEARCH_PORT:-9227}
redis_port=${REDIS_PORT:-6317}
s3_port=${S3_PORT:-9017}
s3_user=foldex-test s3_password=foldex-test-secret
run=$dir/run-$mongo_port
mongo_version=${MONGO_VERSION:-7.0.34}
mongo_home=$dir/mongodb-$mongo_version

apt_install() {
  local sudo=; [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  DEBIAN_FRONTEND=noninteractive $sudo apt-get install -y -qq "$@" >/dev/null
}
need() { command -v "$1" >/dev/null || apt_install "$2"; }

declare -A versions=([elasticsearch]=8.19.2 [opensearch]=2.19.3)
declare -A checksums=(
  [elasticsearch]=b407aeb15d2af3f487834c500829ee54269f8a0c4a1a2dc06126356375ed8298
  [opensearch]=760530e522de0a9f06380d4a4a43dfd83c31fa8911f41745513ce715ed5dfd03
)

# Both engines publish their core distribution on Maven Central.
install_engine() {
  local name=$1 home=$dir/$1-${versions[$1]}
  [ ! -d "$home" ] || return 0
  mkdir -p "$dir"; chmod 755 "$dir"
  need unzip unzip; need java openjdk-17-jre-headless; need mvn maven
  (cd "$dir" && mvn -q -B dependency:copy -DoutputDirectory="$dir" \
    -Dartifact="org.$name.distribution.integ-test-zip:$name:${versions[$name]}:zip")
  echo "${checksums[$name]}  $home.zip" | sha256sum --check --quiet
  unzip -qo "$home.zip" -d "$dir"; rm "$home.zip"
}

# Debian has neither MongoDB nor MinIO, so they come from conda-forge. Without micromamba, one on the PATH serves.
# Takes the program's name, its folder, and its package.
install_program() {
  local program=$2/bin/$1
  if command -v micromamba >/dev/null; then
    [ -x "$program" ] || micromamba create --quiet --yes --prefix "$2" --override-channels --channel conda-forge "$3"
  elif ! program=$(command -v "$1"); then
    echo "$1 is missing. Install micromamba, which gets it, or put it on the PATH." >&2; exit 1
  fi
  ln -sf "$program" "$dir/$1"
}

install() {
  mkdir -p "$dir"; chmod 755 "$dir"
  need curl curl; need redis-server redis-server; need java openjdk-17-jre-headless
  install_program mongod "$mongo_home" "mongodb=$mongo_version"
  install_program minio "$dir/minio-server" minio-server
  install_engine elasticsearch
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

# Takes the engine's name, its port, its heap, and one more line of settings.
start_engine() {
  local name=$1 home=$dir/$1-${versions[$1]} own=$run/$1 options="-Xms$3 -Xmx$3" java
  running "$name" && return
  mkdir -p "$own"; cp -r "$home/config" "$own/"
  cat >"$own/config/$name.yml" <<YML
discovery.type: single-node
network.host: 127.0.0.1
http.port: $2
path.data: $own/data
path.logs: $own/logs
cluster.routing.allocation.disk.threshold_enabled: false
$4
YML
  local as=()
  mkdir -p "$home/logs"
  if [ "$(id -u)" = 0 ]; then
    chown -R 65534:65534 "$home" "$own"
    as=(setpriv --reuid=65534 --regid=65534 --clear-groups)
  fi
  java=${ES_JAVA_HOME:-$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")}
  ES_PATH_CONF=$own/config ES_JAVA_OPTS=$options ES_JAVA_HOME=$java \
    OPENSEARCH_PATH_CONF=$own/config OPENSEARCH_JAVA_OPTS=$options OPENSEARCH_JAVA_HOME=$java \
    launch "$name" "${as[@]}" "$home/bin/$name"
}
await_engine() { await "$1" curl -fs --noproxy '*' "http://127.0.0.1:$2/_cluster/health?wait_for_status=yellow&timeout=1s"; }

start() {
  install
  mkdir -p "$run/mongo" "$run/minio" "$run/minio-certs"
  launch mongod "$dir/mongod" --dbpath "$run/mongo" --bind_ip 127.0.0.1 --port "$mongo_port" --replSet rs0 \
    --wiredTigerCacheSizeGB 3 --nounixsocket
  launch redis redis-server --bind 127.0.0.1 --port "$redis_port" --save '' --dir "$run" --set-proc-title no
  MINIO_ROOT_USER=$s3_user MINIO_ROOT_PASSWORD=$s3_password MINIO_UPDATE=off MINIO_BROWSER=off MINIO_CALLHOME_ENABLE=off \
    launch minio "$dir/minio" server --quiet --address "127.0.0.1:$s3_port" --certs-dir "$run/minio-certs" "$run/minio"
  start_engine elasticsearch "$es_port" 2g 'xpack.security.enabled: false'
  await mongod node "$root/scripts/initiate-replica-set.mjs" "$mongo_port"
  await redis redis-cli -p "$redis_port" ping
  await minio curl -fs --noproxy '*' "http://127.0.0.1:$s3_port/minio/health/cluster"
  await_engine elasticsearch "$es_port"
}

opensearch() {
  { install_engine opensearch; start_engine opensearch "$os_port" 1g ''; await_engine opensearch "$os_port"; } >&2
  echo "http://127.0.0.1:$os_port"
}

stop() {
  for name in mongod redis minio elasticsearch opensearch; do ! running $name || kill "$(cat "$run/$name.pid")"; done
  for name in mongod redis minio elasticsearch opensearch; do
    for _ in $(seq 120); do running $name || break; sleep 0.5; done
  done
  rm -rf "$run"
}

case ${1:-} in
  install | start | opensearch | stop) "$1" ;;
  env)
    echo "export TEST_MONGO_URL=mongodb://127.0.0.1:$mongo_port/?replicaSet=rs0"
    echo "export TEST_ELASTICSEARCH_URL=http://127.0.0.1:$es_port"
    echo "export TEST_REDIS_URL=redis://127.0.0.1:$redis_port"
    echo "export TEST_S3_URL=http://$s3_user:$s3_password@127.0.0.1:$s3_port"
    echo "export TEST_SERVERS_DIR=$dir"
    ;;
  *) echo "Usage: $0 install|start|opensearch|env|stop" >&2; exit 2 ;;
esac
