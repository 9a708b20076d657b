# Gridtally on PostgreSQL and Redis. Put the two secrets in .env first: see docs/how-to/deploy.md.
name: gridtally

x-settings: &settings
  GRIDTALLY_DATABASE_URL: postgresql://gridtally:${POSTGRES_PASSWORD:?Set it in .env}@postgres/gridtally
  GRIDTALLY_BROKER_URL: redis://redis:6379/0
  GRIDTALLY_WEBHOOK_HOSTS: ${GRIDTALLY_WEBHOOK_HOSTS:-}

x-part: &part
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment: *settings
  depends_on:
    migrations: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  web:
    <<: *part
    command: [gridtally, web, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      GRIDTALLY_OPERATOR_KEY: ${GRIDTALLY_OPERATOR_KEY:?Set it in .env}
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 20s

  worker:
    <<: *part
    command: [gridtally, worker, --queue, settlements, --queue, batches]
    healthcheck:
      test: [CMD, gridtally, ping, --queue, settlements]
      interval: 30s
      timeout: 15s
      start_period: 20s

  game-worker:
    <<: *part
    command: [gridtally, worker, --queue, games]
    healthcheck:
      test: [CMD, gridtally, ping, --queue, games]
      interval: 30s
      timeout: 15s
      start_period: 20s

  sweeper:
    <<: *part
    command: [gridtally, sweeper]
    healthcheck:
      test: [CMD, gridtally, ping]
      interval: 30s
      timeout: 15s
      start_period: 20s

  migrations:
    <<: *part
    command: [gridtally, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: gridtally
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["record:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while it sets itself up, the image runs a server that has only a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gridtally]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["broker:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

volumes:
  record:
  broker:
