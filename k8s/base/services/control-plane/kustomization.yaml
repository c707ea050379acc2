apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../service]
nameSuffix: -control-plane
labels:
  - pairs: { app.kubernetes.io/component: control-plane }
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
                args: [serve, control-plane]
                env:
                  - name: NATS_URL
                    valueFrom: { secretKeyRef: { name: passgate, key: NATS_URL_CONTROL_PLANE } }
