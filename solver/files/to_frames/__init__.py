"""Reading, step 2: a grid to a typed DataFrame, a column a field, with its warnings."""
