# None runs until it is scaled up; see docs/sweeps.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cellcast-sweep
spec:
  replicas: 0
  selector:
    matchLabels: { app.kubernetes.io/name: cellcast, app.kubernetes.io/component: sweep-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: cellcast, app.kubernetes.io/component: sweep-worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: cellcast
          image: cellcast
          # A pod sees all the cores of its node, and may use only its share.
          args: [sweep-worker, --threads, '1']
          env:
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: cellcast, key: REDIS_PASSWORD } }
            - name: REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@cellcast-redis:6379/1
          resources:
            requests: { cpu: '1', memory: 512Mi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
