# The console and its broker. LAB_HOST is the name by which rigs and browsers reach this computer.
#   docker compose up -d                                      one broker
#   docker compose -f docker-compose.yml -f cluster.yml up -d three brokers
#   docker compose --profile emulated up -d                   with two emulated rigs
name: rigdeck

x-confined: &confined
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local }

x-console-build: &console-build { context: .., dockerfile: infra/Dockerfile, target: console }

x-emulated-rig: &emulated-rig
  <<: *confined
  profiles: [emulated]
  build: { context: .., dockerfile: infra/Dockerfile, target: agent }
  restart: unless-stopped
  stop_grace_period: 2m
  # It dials the published ports, as a real rig does.
  network_mode: host
  depends_on:
    console: { condition: service_healthy }
  # At its first start it invites itself, for which it needs the console's folder. A real rig never has that.
  entrypoint:
    - sh
    - -ec
    - |
      if [ ! -e "$$RIGDECK_DATA/identity.json" ]; then
        token=$$(rigdeck token create --data "$$CONSOLE_DATA" --name "$$0" --expires 5m)
        invitation=$$(NODE_EXTRA_CA_CERTS="$$CONSOLE_DATA/tls/authority.crt" RIGDECK_TOKEN="$$token" \
          rigdeck rigs add "$$0" --replace --json)
        export RIGDECK_JOIN="$$(node -p 'JSON.parse(process.argv[1]).joinToken' "$$invitation")"
      fi
      exec rigdeck agent
  environment:
    CONSOLE_DATA: /console
    RIGDECK_DATA: /data
    RIGDECK_URL: https://${LAB_HOST}:4700
    RIGDECK_EMULATE: "32"

services:
  broker-config:
    <<: *confined
    build: *console-build
    command: [rigdeck, broker-config]
    environment:
      RIGDECK_DATA: /data
      RIGDECK_OUT: /brokers
      RIGDECK_NODES: nats-1:4222
    volumes: ["console:/data", "nats-1:/brokers/node-1"]
    healthcheck: { disable: true }

  nats-1:
    <<: *confined
    image: nats:2.14-alpine
    user: "1000:1000"
    restart: unless-stopped
    working_dir: /broker
    command: [nats-server, --config, server.conf]
    volumes: ["nats-1:/broker"]
    ports: ["4222:4222"]
    depends_on:
      broker-config: { condition: service_completed_successfully }
    healthcheck:
      test: [CMD, wget, -qO-, "http://127.0.0.1:8222/healthz?js-server-only=true"]
      interval: 5s
      start_period: 30s

  console:
    <<: *confined
    build: *console-build
    # A new name would mean a new certificate for browsers to ask about.
    hostname: console
    restart: unless-stopped
    stop_grace_period: 30s
    command: [rigdeck, console]
    environment:
      RIGDECK_DATA: /data
      RIGDECK_PUBLIC_URL: https://${LAB_HOST:?put the name of this computer in infra/.env}:4700
      RIGDECK_BROKER: tls://nats-1:4222
      RIGDECK_PUBLIC_BROKER: tls://${LAB_HOST}:4222
      RIGDECK_TIMEZONE: ${LAB_TIMEZONE:-}
    volumes: ["console:/data"]
    ports: ["4700:4700"]
    depends_on:
      nats-1: { condition: service_healthy }

  emulated-1:
    <<: *emulated-rig
    command: [emulated-1]
    volumes: ["console:/console", "emulated-1:/data"]

  emulated-2:
    <<: *emulated-rig
    command: [emulated-2]
    volumes: ["console:/console", "emulated-2:/data"]

volumes:
  console:
  nats-1:
  emulated-1:
  emulated-2:
