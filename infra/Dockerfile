# Two images of the one package. From the repository's root:
#   docker build -f infra/Dockerfile --target console -t rigdeck-console .
#   docker build -f infra/Dockerfile --target agent -t rigdeck-agent .

# The full image has the compiler that SQLite needs where no prebuilt one can be fetched.
FROM node:20-bookworm AS build
WORKDIR /source
COPY . .
RUN npm run build && npm pack && npm install -g --prefix /opt/rigdeck ./rigdeck-*.tgz

FROM node:20-bookworm-slim AS base
COPY --from=build /opt/rigdeck /opt/rigdeck
ENV PATH=/opt/rigdeck/bin:$PATH RIGDECK_DATA=/data
# A new volume takes the owner of the folder that it is first mounted on.
RUN install -d -o 1000 -g 1000 -m 700 /data /brokers/node-1 /brokers/node-2 /brokers/node-3

FROM base AS agent
USER 1000:1000
CMD ["rigdeck", "agent"]

FROM base AS console
RUN apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/*
USER 1000:1000
ENV RIGDECK_HOST=0.0.0.0
EXPOSE 4700
# The redirect leads to HTTPS where the console encrypts. Its certificate need not name localhost.
HEALTHCHECK --interval=10s --start-period=60s CMD ["curl", "-fsSLk", "http://localhost:4700/healthz"]
CMD ["rigdeck", "console"]
