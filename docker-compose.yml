# The app, Temporal on PostgreSQL, and Temporal Web. Copy .env.example to .env and set POSTGRES_PASSWORD first.
# Temporal has no login, so its ports are published on loopback only.

x-database-password: &database-password ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env, to the output of openssl rand -hex 24}

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-app: &app
  <<: *service
  build: .
  image: drive-burnin:0.2.0
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-job: &job
  image: temporalio/admin-tools:1.32.0
  restart: on-failure:5
  entrypoint: [/bin/sh]
  volumes:
    - ./temporal:/setup:ro

x-checks: &checks
  interval: 10s
  timeout: 5s
  retries: 12
  start_period: 30s

services:
  app:
    <<: *app
    depends_on:
      temporal-namespace:
        condition: service_completed_successfully
    env_file: .env
    # These win over .env. There, APP_HOST and the ports say where the services are published.
    environment:
      APP_HOST: 0.0.0.0
      APP_PORT: "8080"
      DATA_DIR: /data
      DB_PATH: /data/app.db
      POSTGRES_PASSWORD: ""
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_UI_URL: http://127.0.0.1:${TEMPORAL_UI_PORT:-8233}
    ports:
      - "${APP_HOST:-127.0.0.1}:${APP_PORT:-8080}:8080"
    volumes:
      - app-data:/data
    stop_grace_period: 30s
    healthcheck:
      <<: *checks
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/health').then((reply) => process.exit(reply.ok ? 0 : 1))"]

  # It listens on the app's loopback, at 127.0.0.1:2222, and prints its login.
  simulated-host:
    <<: *app
    profiles: [demo]
    command: [simulated-host, --port, "2222"]
    network_mode: service:app
    healthcheck:
      <<: *checks
      test: [CMD, node, -e, "require('net').connect(2222, '127.0.0.1', () => process.exit(0))"]

  postgres:
    <<: *service
    image: postgres:16.10-bookworm
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: *database-password
    volumes:
      - temporal-data:/var/lib/postgresql/data
    healthcheck:
      <<: *checks
      # Over TCP, as the server that only sets up a new volume listens on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, temporal]

  temporal-schema:
    <<: *job
    command: [/setup/schema.sh]
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      SQL_PASSWORD: *database-password

  temporal:
    <<: *service
    image: temporalio/server:1.32.0
    depends_on:
      temporal-schema:
        condition: service_completed_successfully
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: *database-password
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dynamic-config.yaml
    volumes:
      - ./temporal/dynamic-config.yaml:/etc/temporal/dynamic-config.yaml:ro
    ports:
      - "127.0.0.1:${TEMPORAL_PORT:-7233}:7233"
    healthcheck:
      <<: *checks
      test: [CMD, nc, -z, 127.0.0.1, "7233"]

  temporal-namespace:
    <<: *job
    command: [/setup/namespace.sh]
    depends_on:
      temporal:
        condition: service_healthy
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NAMESPACE: ${TEMPORAL_NAMESPACE:-default}

  temporal-web:
    <<: *service
    image: temporalio/ui:2.54.1
    depends_on:
      temporal:
        condition: service_healthy
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: ${TEMPORAL_NAMESPACE:-default}
      TEMPORAL_WORKFLOW_RESET_DISABLED: "true"
    ports:
      - "127.0.0.1:${TEMPORAL_UI_PORT:-8233}:8080"
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/"]

volumes:
  app-data:
  temporal-data:
