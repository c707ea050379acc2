apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../service]
nameSuffix: -ai-gateway
labels:
  - pairs: { app.kubernetes.io/component: ai-gateway }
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
                args: [serve, ai-gateway]
                env:
                  - name: NATS_URL
                    valueFrom: { secretKeyRef: { name: passgate, key: NATS_URL_AI_GATEWAY } }
  - target: { kind: HorizontalPodAutoscaler }
    patch: |
      - { op: replace, path: /spec/maxReplicas, value: 10 }
