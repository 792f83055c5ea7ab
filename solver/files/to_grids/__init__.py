"""Reading, step 1: bytes to grids of cells. This step knows nothing about warehouses."""
