apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../service]
nameSuffix: -edge-auth
labels:
  - pairs: { app.kubernetes.io/component: edge-auth }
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
                args: [serve, edge-auth]
                env:
                  - name: NATS_URL
                    valueFrom: { secretKeyRef: { name: passgate, key: NATS_URL_EDGE_AUTH } }
                ports: [{ name: http, containerPort: 8000 }]
                # The ingress goes on sending requests until it has heard that the pod is leaving.
                lifecycle: { preStop: { exec: { command: [sleep, '5'] } } }
  - target: { kind: HorizontalPodAutoscaler }
    patch: |
      - { op: replace, path: /spec/maxReplicas, value: 10 }
