apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: passgate
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: passgate }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    # In cores rather than as a share of the request: a replica is full at about one.
    - type: Resource
      resource:
        name: cpu
        target: { type: AverageValue, averageValue: 500m }
