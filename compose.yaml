# Two replicas with one cache, behind nginx on port 8080: docker compose up --build --detach
# Only this machine can connect, until a file named .env beside this one has one of these lines:
#   PMDFT_PASSWORD='your password'
#   PMDFT_NO_PASSWORD=1
# The other settings come from that file too, or from your environment.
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
    PMDFT_TRUSTED_PROXIES: &nginx-address 192.0.2.2
  volumes: ["cache:/cache"]
  networks: [inside]
  depends_on:
    password-must-be-in-env-file: {condition: service_completed_successfully}

services:
  # A password that only the shell knows would be gone at the next `docker compose up`, so nothing starts with one.
  password-must-be-in-env-file:
    <<: *confined
    restart: "no"
    image: &nginx-image nginxinc/nginx-unprivileged:1.28-alpine
    network_mode: none
    env_file: [{path: .env, required: false}]
    environment:
      IN_USE: ${PMDFT_PASSWORD:-}/${PMDFT_NO_PASSWORD:-}
    entrypoint:
      - sh
      - -c
      - |
        [ "$$IN_USE" = "$$PMDFT_PASSWORD/$$PMDFT_NO_PASSWORD" ] && exit
        echo "Put PMDFT_PASSWORD or PMDFT_NO_PASSWORD in the file .env, and leave it out of the command and the shell."
        exit 1
  replica-1: *replica
  replica-2: *replica
  nginx:
    <<: *confined
    image: *nginx-image
    extends:
      file: compose.ports.yaml
      service: listen${PMDFT_PASSWORD:+-with-password}${PMDFT_NO_PASSWORD:+-no-password-${PMDFT_NO_PASSWORD}}
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    networks:
      inside: {ipv4_address: *nginx-address}
      default:
    # nginx looks the replicas up when it starts, so it restarts when they are replaced.
    depends_on:
      replica-1: {condition: service_healthy, restart: true}
      replica-2: {condition: service_healthy, restart: true}

networks:
  inside:
    internal: true
    # These addresses are reserved for examples, so they hide no real machine. The replicas get those of `ip_range`.
    ipam:
      config: [{subnet: 192.0.2.0/24, gateway: 192.0.2.1, ip_range: 192.0.2.128/25}]

volumes:
  cache:
