# A fleet on one machine. Put seeds in crawler_config.toml, then:
#   POSTGRES_PASSWORD=… EXPOSE_SERVER_TOKEN=… docker compose up --scale worker=4

x-expose: &expose
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    database:
      condition: service_healthy
  volumes:
    - ./crawler_config.toml:/data/crawler_config.toml:ro
  environment: &environment
    EXPOSE_REPOSITORY: postgresql://expose@database/expose
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

services:
  database:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: expose
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - repository:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, expose]
      interval: 5s

  worker:
    <<: *expose
    deploy:
      replicas: 2

  site:
    <<: *expose
    command: [serve, --listen, "0.0.0.0:8740"]
    environment:
      <<: *environment
      EXPOSE_SERVER_TOKEN: ${EXPOSE_SERVER_TOKEN:?choose a token for the site}
    ports:
      - 127.0.0.1:8740:8740

volumes:
  repository:
