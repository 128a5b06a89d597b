# A sweep with its journal in PostgreSQL, and as many workers as you ask for:
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   SWEEP=big docker compose up --build --scale worker=4     # runs cluster-config/sweeps/big.toml
#   docker compose cp coordinator:/runs/finished/big .       # once the coordinator says that it is finished
#   docker compose down
#
# Or a queue, whose sweeps each have a journal in their own folder:
#
#   docker compose up --build --detach --scale worker=4 queue worker
#   docker compose exec queue iocluster sweep /sweeps/big.toml --out big --queue lab
#   docker compose exec queue iocluster status lab
#   docker compose cp queue:/runs/big .
#
# The containers come back after a reboot, until they are stopped. Each worker lends WORKER_MEMORY, by default 1G.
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
    entrypoint: [sh, /scripts/coordinator.sh]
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
      SWEEP_FOLDER: /runs/${SWEEP:-first}
      FINISHED_COPY: /runs/finished/${SWEEP:-first}
    volumes:
      - ./cluster-config/compose:/scripts:ro
      - ./cluster-config/sweeps:/sweeps:ro
      - runs:/runs
      - join:/join
    depends_on:
      database:
        condition: service_healthy
    restart: unless-stopped

  # It starts only when it is named.
  queue:
    build: .
    profiles: [queue]
    # Under a new name, a new container would take the last one for a queue that is running on another machine.
    hostname: queue
    command:
      - queue
      - /runs/lab
      - --threads=0
      - --listen=0.0.0.0:4053
      - --advertise=queue
      - --join-file=/join/join.json
    volumes:
      - ./cluster-config/sweeps:/sweeps:ro
      - runs:/runs
      - join:/join
    restart: unless-stopped

  worker:
    build: .
    command:
      - worker
      - /join/join.json
      - --wait
      # A container does not know how many others share the machine, so none may take half of its memory.
      - --memory=${WORKER_MEMORY:-1G}
    volumes:
      - join:/join:ro
    # Niceness counts only within a container, so the container itself gives way too.
    cpu_shares: 2
    restart: unless-stopped

volumes:
  database:
  runs:
  join:
