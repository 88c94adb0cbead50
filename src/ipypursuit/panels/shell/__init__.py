"""What surrounds the tabs. Only `tabs.py` knows which there are."""
