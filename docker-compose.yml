# Postgres, the dashboard and runners. docs/operating.md says how to start it.
name: rootline

x-rootline: &rootline
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment: &store
    DATABASE_URL: postgres://rootline:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/rootline
    ROOTLINE_SECRET_KEY: ${ROOTLINE_SECRET_KEY:?Set ROOTLINE_SECRET_KEY in .env}
  volumes:
    - home:/data
  depends_on:
    postgres:
      condition: service_healthy

x-patience: &patience
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 60s

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200, -c, shared_buffers=256MB, -c, max_wal_size=2GB]
    shm_size: 256mb
    environment:
      POSTGRES_USER: rootline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      <<: *patience
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rootline]

  web:
    <<: *rootline
    command: [rootline, web]
    ports:
      - 127.0.0.1:${PORT:-3000}:3000
    healthcheck:
      <<: *patience
      test:
        - CMD
        - node
        - --eval
        - fetch('http://127.0.0.1:' + (process.env.PORT || 3000) + '/api/health').then(({ ok }) => process.exit(+!ok))

  runner:
    <<: *rootline
    command: [rootline, runner]
    healthcheck:
      <<: *patience
      test: [CMD, rootline, runner, --health]

  check:
    <<: *rootline
    profiles: [smoke]
    restart: "no"
    command: [rootline, check]
    environment:
      <<: *store
      ROOTLINE_CHECK_MYSQL_URL: mysql://root:smoke@mysql:3306/smoke
      ROOTLINE_CHECK_NATS_URL: nats://nats:4222
      ROOTLINE_CHECK_KAFKA_BROKERS: kafka:9092
    depends_on:
      postgres: &healthy
        condition: service_healthy
      mysql: *healthy
      nats: *healthy
      kafka: *healthy

  # Servers for the smoke check. They keep nothing, and are reachable only from the other services.
  mysql:
    profiles: [smoke]
    image: mysql:8.4
    environment:
      MYSQL_ROOT_PASSWORD: smoke
      MYSQL_DATABASE: smoke
    healthcheck:
      <<: *patience
      test: [CMD, mysqladmin, ping, --host=127.0.0.1, --password=smoke]

  nats:
    profiles: [smoke]
    image: nats:2.11-alpine
    command: [--jetstream, --http_port=8222]
    healthcheck:
      <<: *patience
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]

  kafka:
    profiles: [smoke]
    image: apache/kafka:4.0.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
    healthcheck:
      <<: *patience
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "localhost:9092", --list]

volumes:
  home:
  postgres:
