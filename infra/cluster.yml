# Laid over docker-compose.yml, this makes the broker a cluster of three that outlasts the loss of any one.
services:
  broker-config:
    environment:
      RIGDECK_NODES: nats-1:4222,nats-2:4222,nats-3:4222
    volumes: ["nats-2:/brokers/node-2", "nats-3:/brokers/node-3"]

  nats-2:
    extends: { file: docker-compose.yml, service: nats-1 }
    volumes: ["nats-2:/broker"]
    ports: !override ["4223:4222"]

  nats-3:
    extends: { file: docker-compose.yml, service: nats-1 }
    volumes: ["nats-3:/broker"]
    ports: !override ["4224:4222"]

  console:
    environment:
      RIGDECK_BROKER: tls://nats-1:4222,tls://nats-2:4222,tls://nats-3:4222
      RIGDECK_PUBLIC_BROKER: tls://${LAB_HOST}:4222,tls://${LAB_HOST}:4223,tls://${LAB_HOST}:4224
    depends_on:
      nats-2: { condition: service_healthy }
      nats-3: { condition: service_healthy }

volumes:
  nats-2:
  nats-3:
