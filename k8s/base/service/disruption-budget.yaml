apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: passgate
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: passgate }
