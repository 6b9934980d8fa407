# Recaudo on PostgreSQL. docs/deployment.md says how to write .env and recaudo.toml.
services:
  recaudo:
    build: .
    user: ${RECAUDO_USER:?set it in .env to the uid:gid that owns recaudo.toml}
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - type: bind
        source: ./recaudo.toml
        target: /data/recaudo.toml
        read_only: true
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    # Recaudo waits up to 100 seconds for the charges in flight.
    stop_grace_period: 110s
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: recaudo
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that first creates the database listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, recaudo]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  database:
