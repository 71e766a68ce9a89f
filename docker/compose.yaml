# Set POSTGRES_PASSWORD and REDIS_PASSWORD, then, from the project's root:
#   docker compose -f docker/compose.yaml up --build --scale worker=4
# No port is published. docs/cluster.md has the rest.

x-hubcover: &hubcover
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  environment:
    HUBCOVER_DB: postgresql://hubcover:${POSTGRES_PASSWORD:?choose a password}@postgres:5432/hubcover
    HUBCOVER_BROKER: redis://:${REDIS_PASSWORD:?choose a password}@redis:6379/0
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hubcover
      POSTGRES_DB: hubcover
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes:
      - results:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that first builds the database listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=hubcover, --dbname=hubcover]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    # It needs no volume: the queue is rebuilt from the database.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?choose a password}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?choose a password}
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 2s
      retries: 30

  worker:
    <<: *hubcover
    restart: unless-stopped
    command: [worker, --concurrency, "1"]

  orchestrator:
    <<: *hubcover
    command: [submit, sweep.yaml]
    working_dir: /sweeps
    volumes:
      - ${SWEEP_FOLDER:-..}:/sweeps:ro

volumes:
  results:
