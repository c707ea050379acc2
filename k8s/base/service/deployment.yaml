apiVersion: apps/v1
kind: Deployment
metadata:
  name: passgate
spec:
  # The autoscaler owns the number of replicas.
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: passgate }
  template:
    metadata:
      labels: { app.kubernetes.io/name: passgate }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9090' }
    spec:
      # Longer than PASSGATE_DRAIN_SECONDS and the edge's preStop together.
      terminationGracePeriodSeconds: 45
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: passgate }
      containers:
        - name: passgate
          image: passgate
          envFrom:
            - configMapRef: { name: passgate }
          env:
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: passgate, key: DATABASE_URL } }
            - name: PASSGATE_MASTER_KEY
              valueFrom: { secretKeyRef: { name: passgate, key: PASSGATE_MASTER_KEY } }
          ports:
            - { name: ops, containerPort: 9090 }
          startupProbe:
            httpGet: { path: /healthz, port: ops }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: ops }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: ops }
            periodSeconds: 5
            timeoutSeconds: 3
          # One process keeps about one core busy. A CPU limit would only add latency.
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
