# Two replicas with one cache, behind nginx on port 8080: docker compose up --build --detach
# Settings come from your environment, or from a file named .env beside this one.
x-confined: &confined
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-replica: &replica
  <<: *confined
  build: .
  environment:
    PMDFT_ALLOWED_ORIGINS: ${PMDFT_ALLOWED_ORIGINS:-}
    PMDFT_CACHE_SIZE: ${PMDFT_CACHE_SIZE:-}
    PMDFT_MAX_SESSIONS: ${PMDFT_MAX_SESSIONS:-}
    PMDFT_PASSWORD: ${PMDFT_PASSWORD:-}
    PMDFT_PREFIX: ${PMDFT_PREFIX:-}
  volumes: ["cache:/cache"]
  networks: [inside]

services:
  replica-1: *replica
  replica-2: *replica
  nginx:
    <<: *confined
    image: nginxinc/nginx-unprivileged:1.28-alpine
    ports: ["8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    networks: [inside, default]
    # nginx looks the replicas up when it starts, so it restarts when they are replaced.
    depends_on:
      replica-1: {condition: service_healthy, restart: true}
      replica-2: {condition: service_healthy, restart: true}

networks:
  inside:
    internal: true

volumes:
  cache:
