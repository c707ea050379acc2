apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../service]
nameSuffix: -token-admin
labels:
  - pairs: { app.kubernetes.io/component: token-admin }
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
                args: [serve, token-admin]
                env:
                  - name: NATS_URL
                    valueFrom: { secretKeyRef: { name: passgate, key: NATS_URL_TOKEN_ADMIN } }
                  - name: PASSGATE_ADMIN_PASSWORD
                    valueFrom: { secretKeyRef: { name: passgate, key: PASSGATE_ADMIN_PASSWORD } }
