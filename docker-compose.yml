# Needs a .env file and a first key: see docs/operations.md.
name: flanklab

x-logging: &logging
  driver: json-file
  options: {max-size: 20m, max-file: "5"}

x-flanklab: &flanklab
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  environment:
    FLANKLAB_DATABASE_URL: postgresql://flanklab:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/flanklab
    FLANKLAB_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    # A container's own zone is UTC, which would silently shift every time that has no offset.
    FLANKLAB_TIME_ZONE: ${FLANKLAB_TIME_ZONE:?set it in .env, for instance to Europe/Berlin}
    # An empty setting has its default.
    FLANKLAB_CORS_ORIGINS: ${FLANKLAB_CORS_ORIGINS:-}
    FLANKLAB_JOB_LEASE_SECONDS: ${FLANKLAB_JOB_LEASE_SECONDS:-}
    FLANKLAB_LOG_FORMAT: ${FLANKLAB_LOG_FORMAT:-}
    FLANKLAB_MAX_UPLOAD_BYTES: ${FLANKLAB_MAX_UPLOAD_BYTES:-}
    FLANKLAB_REFUSALS_QUOTA_BYTES: ${FLANKLAB_REFUSALS_QUOTA_BYTES:-}
    FLANKLAB_TOLERANCE_TABLES: ${FLANKLAB_TOLERANCE_TABLES:-}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-reaches-database-and-broker: &reaches-database-and-broker
  test: [CMD, python, -m, service.readiness]
  interval: 30s
  timeout: 20s
  start_period: 30s

services:
  postgres:
    image: postgres:15-bookworm
    command: [postgres, -h, 0.0.0.0, -p, "5432"]
    environment:
      POSTGRES_USER: flanklab
      POSTGRES_DB: flanklab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 256mb
    healthcheck:
      # Over TCP, because the server that sets up a new volume already answers on the socket.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, flanklab]
      interval: 5s
      timeout: 5s
      start_period: 60s
    restart: unless-stopped
    stop_signal: SIGINT
    stop_grace_period: 60s
    logging: *logging

  redis:
    image: redis:7.2-bookworm
    command:
      [redis-server, --bind, 0.0.0.0, --port, "6379", --appendonly, "yes",
       --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, -e, -h, 127.0.0.1, -p, "6379", ping]
      interval: 5s
      timeout: 5s
      start_period: 30s
    restart: unless-stopped
    stop_grace_period: 20s
    logging: *logging

  migrate:
    <<: *flanklab
    command: [flanklab, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *flanklab
    command: [flanklab, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    healthcheck:
      # Not urllib, which would go through any proxy that Docker has set for the container.
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client, sys; api = http.client.HTTPConnection('127.0.0.1', 8000, timeout=8);
          api.request('GET', '/readyz'); sys.exit(api.getresponse().status != 200)
      interval: 10s
      timeout: 10s
      start_period: 30s
    stop_grace_period: 45s

  worker:
    <<: *flanklab
    command: [flanklab, worker, --concurrency, "2"]
    healthcheck: *reaches-database-and-broker
    # Longer than a job's lease, so that running jobs can finish.
    stop_grace_period: 75s

  scheduler:
    <<: *flanklab
    command: [flanklab, scheduler]
    healthcheck: *reaches-database-and-broker
    stop_grace_period: 30s

volumes:
  postgres:
  redis:
