# Ships this checkout to every node, so that driver and workers run the same eulerray. Submit from its root.
# The nodes need eulerray's dependencies, which cluster.yaml installs.
working_dir: .
excludes: [.git, .venv, /benchmarks, /build, /demo, /docs, /site, /tests]
env_vars:
  OPENBLAS_NUM_THREADS: "1"
