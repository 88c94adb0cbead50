"""What long computations share: progress, stopping, threads and memory."""
