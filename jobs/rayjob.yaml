# One corpus on Kubernetes, with KubeRay 1.5.1 or later. Replace REGISTRY and BUCKET, and give the service
# account access to the bucket. The image comes from jobs/Dockerfile.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: eulerray
spec:
  entrypoint: >-
    python /home/ray/checkout/jobs/sample.py s3://BUCKET/graph.csv -n 1000000 -o s3://BUCKET/tours --seed 1
  runtimeEnvYAML: |
    env_vars:
      OPENBLAS_NUM_THREADS: "1"
  backoffLimit: 3 # a job that is run again resumes its corpus
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token # Ray's head exits without a token, and KubeRay makes one only when asked
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"
      template:
        spec:
          serviceAccountName: eulerray
          containers:
            - name: head
              image: REGISTRY/eulerray:0.2.0
              resources:
                limits: { cpu: "2", memory: 8Gi }
    workerGroupSpecs:
      - groupName: chains
        replicas: 1
        minReplicas: 0
        maxReplicas: 32
        rayStartParams: {}
        template:
          spec:
            serviceAccountName: eulerray
            containers:
              - name: worker
                image: REGISTRY/eulerray:0.2.0
                resources:
                  limits: { cpu: "8", memory: 16Gi }
