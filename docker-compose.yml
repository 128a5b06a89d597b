# A sweep with its journal in PostgreSQL, and as many workers as you ask for:
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   SWEEP=big docker compose up --build --scale worker=4     # runs cluster-config/sweeps/big.toml
#   docker compose cp coordinator:/runs/big .
#
# No port is published. docs/cluster.md says how to let in workers from outside.
name: iocluster

services:
  database:
    image: postgres:17
    environment:
      POSTGRES_USER: iocluster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password, and put POSTGRES_PASSWORD=... in the file .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, iocluster]
      interval: 2s
      retries: 60
    restart: unless-stopped

  coordinator:
    build: .
    command:
      - sweep
      - /sweeps/${SWEEP:-first}.toml
      - --out=/runs/${SWEEP:-first}
      - --threads=0
      - --listen=0.0.0.0:4053
      - --advertise=coordinator
      - --join-file=/join/join.json
      # After a crash of the whole machine, the last run's lock can outlast it by some seconds.
      - --standby
    environment:
      IOCLUSTER_JOURNAL: postgres://iocluster@database/iocluster
      PGPASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - ./cluster-config/sweeps:/sweeps:ro
      - runs:/runs
      - join:/join
    depends_on:
      database:
        condition: service_healthy
    restart: on-failure:3

  worker:
    build: .
    command: [worker, /join/join.json, --wait, --idle-exit=5m]
    volumes:
      - join:/join:ro
    # Niceness counts only within a container, so the container itself gives way too.
    cpu_shares: 2
    restart: on-failure

volumes:
  database:
  runs:
  join:
