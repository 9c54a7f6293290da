# docker compose --file docker/compose.yaml up
name: signalbox

services:
  signalbox:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      # Both are taken from the shell. Without a password, the first start prints one.
      SIGNALBOX_ADMIN_PASSWORD:
      SIGNALBOX_DEMO:
      SIGNALBOX_METRICS_HOST: 0.0.0.0
    ports:
      - 127.0.0.1:2022:2022
      - 127.0.0.1:9830:9830
    volumes:
      - data:/var/lib/signalbox
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    restart: unless-stopped
    stop_grace_period: 1m

volumes:
  data:
