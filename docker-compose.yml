# The API, a worker and the three servers. Only the API is published, and only on loopback.
#
#   docker compose up --detach --build
#   docker compose logs token      the admin token, which the first start makes
#
# Files go to GridFS. To keep them in MinIO, choose a password and add the profile:
#
#   FOLDEX_STORAGE='s3://foldex?pathStyle=true' S3_PASSWORD=… docker compose --profile s3 up --detach --build

x-foldex: &foldex
  build: .
  init: true
  environment:
    MONGO_URL: mongodb://mongo:27017/foldex?replicaSet=rs0
    ELASTICSEARCH_URL: http://elasticsearch:9200
    REDIS_URL: redis://redis:6379
    FOLDEX_STORAGE: ${FOLDEX_STORAGE:-}
    AWS_ENDPOINT_URL: http://minio:9000
    AWS_REGION: us-east-1
    AWS_ACCESS_KEY_ID: foldex
    AWS_SECRET_ACCESS_KEY: ${S3_PASSWORD:-}
  volumes:
    - settings:/data

x-service: &service
  <<: *foldex
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    token:
      condition: service_completed_successfully

x-check: &check
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

services:
  api:
    <<: *service
    command: [serve, --no-worker]
    ports:
      - "127.0.0.1:3000:3000"
    healthcheck:
      <<: *check
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]

  worker:
    <<: *service
    command: [worker]
    healthcheck:
      <<: *check
      interval: 60s
      test: [CMD-SHELL, 'foldex index status --json | grep -q ''"following": true''']

  # Without a token the API refuses to listen beyond loopback, as it has to in a container.
  token:
    <<: *foldex
    command: [token, create, --role, admin, --name, first, --first]
    depends_on:
      mongo:
        condition: service_healthy
      elasticsearch:
        condition: service_healthy
      redis:
        condition: service_healthy

  mongo:
    image: mongo:7.0
    command: [--replSet, rs0, --bind_ip_all]
    restart: unless-stopped
    volumes:
      - mongo:/data/db
    healthcheck:
      <<: *check
      # The first check initiates the replica set. It passes once this node takes writes.
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - >-
          try { rs.status() } catch (error) { rs.initiate({ _id: 'rs0', members: [{ _id: 0, host: 'mongo:27017' }] }) };
          quit(db.hello().isWritablePrimary ? 0 : 1)

  elasticsearch:
    image: elasticsearch:8.19.2
    restart: unless-stopped
    environment:
      discovery.type: single-node
      xpack.security.enabled: "false"
      ES_JAVA_OPTS: -Xms1g -Xmx1g
    volumes:
      - elasticsearch:/usr/share/elasticsearch/data
    healthcheck:
      <<: *check
      test: [CMD, curl, -fs, "http://127.0.0.1:9200/_cluster/health?wait_for_status=yellow&timeout=5s"]

  # It needs no volume: all pending work is in MongoDB.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      <<: *check
      test: [CMD, redis-cli, ping]

  minio:
    profiles: [s3]
    image: minio/minio:RELEASE.2025-01-20T14-49-07Z
    restart: unless-stopped
    # A folder of the data directory is a bucket.
    entrypoint: [sh, -c, "mkdir -p /data/foldex && exec minio server /data"]
    environment:
      MINIO_ROOT_USER: foldex
      MINIO_ROOT_PASSWORD: ${S3_PASSWORD:-}
      MINIO_BROWSER: "off"
    volumes:
      - minio:/data
    healthcheck:
      <<: *check
      test: [CMD, curl, -fs, "http://127.0.0.1:9000/minio/health/cluster"]

volumes:
  settings:
  minio:
  mongo:
  elasticsearch:
