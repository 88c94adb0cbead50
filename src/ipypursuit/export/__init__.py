"""Pages and pictures that outlive the kernel."""
