"""Reading, step 1: bytes to grids of cells. Nothing here knows what a warehouse is."""
