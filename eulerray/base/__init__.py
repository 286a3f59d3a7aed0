"""What every layer uses: arrays, kernels, random streams, storage, text and errors."""
