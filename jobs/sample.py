"""The entry point for `ray job submit`: `eulerray sample`, on the cluster that runs the job.

    ray job submit --runtime-env jobs/runtime-env.yaml -- \
        python jobs/sample.py s3://BUCKET/graph.csv -n 1000000 -o s3://BUCKET/tours --seed 1
"""

import os
import sys

if __name__ == "__main__":
    os.execv(sys.executable, [sys.executable, "-m", "eulerray", "sample", "--address", "auto", *sys.argv[1:]])
