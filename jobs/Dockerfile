# The image for jobs/rayjob.yaml. Build it from the root of the checkout:
#   docker build -f jobs/Dockerfile -t REGISTRY/eulerray:0.2.0 .
FROM rayproject/ray:2.61.0-py311-cpu
WORKDIR /home/ray/checkout
COPY --chown=ray pyproject.toml constraints.txt README.md LICENSE ./
COPY --chown=ray eulerray eulerray
COPY --chown=ray jobs jobs
RUN pip install --no-cache-dir -c constraints.txt ".[cluster]"
