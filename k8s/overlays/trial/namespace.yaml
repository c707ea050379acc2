apiVersion: v1
kind: Namespace
metadata:
  name: passgate
  labels: { pod-security.kubernetes.io/enforce: restricted }
