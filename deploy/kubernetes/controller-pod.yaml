# What the API and worker pods have in common; kustomization.yaml lays it over both.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    spec:
      automountServiceAccountToken: false
      # A service named cellcast would otherwise overwrite CELLCAST_PORT with its own address.
      enableServiceLinks: false
      # The drain delay, and up to 20 s for the drain.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: cellcast
          ports:
            - { name: http, containerPort: 8080 }
          env:
            - name: CELLCAST_OPERATOR_TOKEN
              valueFrom: { secretKeyRef: { name: cellcast, key: CELLCAST_OPERATOR_TOKEN } }
            - name: CELLCAST_REQUEST_TOKEN
              valueFrom: { secretKeyRef: { name: cellcast, key: CELLCAST_REQUEST_TOKEN } }
            - name: CELLCAST_READ_TOKEN
              valueFrom: { secretKeyRef: { name: cellcast, key: CELLCAST_READ_TOKEN } }
            # Requests still come while the pod's endpoint is being withdrawn.
            - { name: CELLCAST_DRAIN_DELAY, value: 10s }
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: cellcast, key: REDIS_PASSWORD } }
            - name: REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@cellcast-redis:6379
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 3
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scenario, mountPath: /etc/cellcast, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: scenario, configMap: { name: cellcast-scenario } }
        - { name: tmp, emptyDir: {} }
