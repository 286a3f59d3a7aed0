# An autoscaling Ray cluster on AWS: a small head, and spot workers that can write to S3.
# docs/clusters.md says how to use it. Change the region, the image and the instance profile to yours.
# To update a running cluster, use `ray up --no-restart`: actors are new processes, and find the new wheel.
cluster_name: eulerray
max_workers: 32
upscaling_speed: 2.0
idle_timeout_minutes: 3

provider:
  type: aws
  region: us-east-1
  cache_stopped_nodes: false # end idle nodes; stopped ones still cost for their disks

auth:
  ssh_user: ubuntu

# The image fixes the versions of Python and Ray, which must be the same on every node.
docker:
  image: rayproject/ray:2.61.0-py311-cpu
  container_name: eulerray

head_node_type: head
available_node_types:
  head:
    resources: { CPU: 0 } # it runs the driver, and no chains
    node_config:
      InstanceType: m7i.xlarge
      BlockDeviceMappings: &disk
        - DeviceName: /dev/sda1
          Ebs: { VolumeSize: 150 }
  worker:
    min_workers: 0
    max_workers: 32
    resources: { CPU: 32 }
    node_config:
      InstanceType: c7i.8xlarge
      InstanceMarketOptions: { MarketType: spot }
      BlockDeviceMappings: *disk
      # Workers write the shards, and Ray gives a role for S3 to the head alone.
      IamInstanceProfile: { Name: eulerray-worker }

file_mounts:
  /tmp/eulerray/dist: ./dist
  /tmp/eulerray/pins/constraints.txt: ./constraints.txt

setup_commands:
  - pip install -c /tmp/eulerray/pins/constraints.txt "ray[default]==2.61.0" /tmp/eulerray/dist/eulerray-*.whl
  - pip install --force-reinstall --no-deps /tmp/eulerray/dist/eulerray-*.whl
head_setup_commands:
  - pip install -c /tmp/eulerray/pins/constraints.txt boto3
worker_setup_commands: []

head_start_ray_commands:
  - >-
    ulimit -n 65536; ray start --head --port=6379 --object-manager-port=8076 --dashboard-host=127.0.0.1
    --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379 --object-manager-port=8076 --disable-usage-stats
