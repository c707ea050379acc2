apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../service]
nameSuffix: -mcp-bridge
labels:
  - pairs: { app.kubernetes.io/component: mcp-bridge }
    includeSelectors: true
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: { name: passgate }
      spec:
        template:
          spec:
            containers:
              - name: passgate
                args: [serve, mcp-bridge]
                env:
                  - name: NATS_URL
                    valueFrom: { secretKeyRef: { name: passgate, key: NATS_URL_MCP_BRIDGE } }
