"""The tabs, and the explorer that holds them."""
