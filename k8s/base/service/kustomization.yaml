# What the seven services share. Each folder in ../services gives it a name.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, autoscaler.yaml, disruption-budget.yaml]
