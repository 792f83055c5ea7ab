"""Which rack a site needs: its aisles, length, height and depth."""
