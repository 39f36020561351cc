# Needs the secrets in deploy/.env; see docs/deploy.md.
name: cellcast

x-cellcast: &cellcast
  build: { context: .., dockerfile: deploy/Dockerfile }
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  volumes: ['./scenario.yaml:/etc/cellcast/scenario.yaml:ro']

x-controller: &controller
  <<: *cellcast
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redis: { condition: service_healthy }
  environment:
    REDIS_URL: redis://:${REDIS_PASSWORD:?see docs/deploy.md}@redis:6379
    CELLCAST_OPERATOR_TOKEN: ${CELLCAST_OPERATOR_TOKEN:?see docs/deploy.md}
    CELLCAST_REQUEST_TOKEN: ${CELLCAST_REQUEST_TOKEN:?see docs/deploy.md}
    CELLCAST_READ_TOKEN: ${CELLCAST_READ_TOKEN:?see docs/deploy.md}

services:
  api:
    <<: *controller
    command: [serve, /etc/cellcast/scenario.yaml, --role, api]
    ports: ['127.0.0.1:8080:8080']

  worker:
    <<: *controller
    command: [serve, /etc/cellcast/scenario.yaml, --role, worker]
    deploy: { replicas: 2 }

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command:
      - redis-server
      - /etc/redis/redis.conf
      - --requirepass
      - ${REDIS_PASSWORD:?see docs/deploy.md}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see docs/deploy.md}
    volumes: ['./redis.conf:/etc/redis/redis.conf:ro', 'redis:/data']
    healthcheck:
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']
      interval: 5s

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    secrets: [read_token]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../grafana/rules.yml:/etc/prometheus/rules.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?see docs/deploy.md}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/cellcast/dashboards/delivery.json
    volumes:
      - ../grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ../grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ../grafana/dashboards:/etc/cellcast/dashboards:ro
      - grafana:/var/lib/grafana

  load:
    <<: *cellcast
    profiles: [load]
    command: [load, 'http://api:8080', /etc/cellcast/scenario.yaml, --duration, 3h]
    healthcheck: { disable: true }
    depends_on:
      api: { condition: service_healthy }
    environment:
      CELLCAST_TOKEN: ${CELLCAST_OPERATOR_TOKEN:?see docs/deploy.md}

  sweep-worker:
    <<: *cellcast
    profiles: [sweep]
    restart: unless-stopped
    command: [sweep-worker]
    healthcheck: { disable: true }
    deploy: { replicas: 2 }
    depends_on:
      redis: { condition: service_healthy }
    environment:
      REDIS_URL: redis://:${REDIS_PASSWORD:?see docs/deploy.md}@redis:6379/1

secrets:
  read_token: { environment: CELLCAST_READ_TOKEN }

volumes:
  redis:
  prometheus:
  grafana:
