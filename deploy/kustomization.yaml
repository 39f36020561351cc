# Needs the secret `cellcast`; see docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/redis.yaml
  - kubernetes/api.yaml
  - kubernetes/worker.yaml
  - kubernetes/sweep-worker.yaml
patches:
  - path: kubernetes/controller-pod.yaml
    target: { kind: Deployment, name: cellcast-(api|worker) }
configMapGenerator:
  - { name: cellcast-scenario, files: [scenario.yaml] }
  - { name: cellcast-redis, files: [redis.conf] }
images:
  - { name: cellcast, newName: cellcast, newTag: 0.1.0 } # your registry's name for the image
