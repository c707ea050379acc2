# An overlay adds the Secret `passgate`, and with it a PostgreSQL and a NATS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - services/edge-auth
  - services/ai-gateway
  - services/api-proxy
  - services/mcp-bridge
  - services/control-plane
  - services/token-admin
  - services/audit-sink
  - migrate.yaml
  - ingress.yaml
  - network-policies.yaml
configMapGenerator:
  - name: passgate
    literals:
      - HOST=0.0.0.0
      - PORT=8000
      - PASSGATE_OPS_PORT=9090
      - PASSGATE_DRAIN_SECONDS=25
      - PASSGATE_STREAM_REPLICAS=3
      # The rest of a replica's memory limit is for young objects, buffers and code.
      - NODE_OPTIONS=--max-old-space-size=512
patches:
  - target: { kind: Deployment|Job }
    path: hardening.yaml
