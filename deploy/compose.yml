# Two replicas on one PostgreSQL. Put the four variables below in deploy/.env, then:
#   docker compose --file deploy/compose.yml up --detach
# Write the password in single quotes there, so that a $ or a # stays as it is.
# Point a proxy that ends TLS at ports 8081 and 8082.
name: semver-bot

x-replica: &replica
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    SEMVER_BOT_APP_ID: ${SEMVER_BOT_APP_ID:?}
    SEMVER_BOT_PRIVATE_KEY: ${SEMVER_BOT_PRIVATE_KEY:?}
    SEMVER_BOT_WEBHOOK_SECRET: ${SEMVER_BOT_WEBHOOK_SECRET:?}
    SEMVER_BOT_DATABASE_URL: postgresql://semver@postgres/semver
    # Apart from the address, where some characters would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?}
    SEMVER_BOT_GITHUB_URL: ${SEMVER_BOT_GITHUB_URL:-https://github.com}
  depends_on:
    postgres:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  replica-1:
    <<: *replica
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["replica-1:/data"]
  replica-2:
    <<: *replica
    ports: ["127.0.0.1:8082:8080"]
    volumes: ["replica-2:/data"]
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: semver
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, semver]
      interval: 5s
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]

volumes:
  replica-1:
  replica-2:
  postgres:
