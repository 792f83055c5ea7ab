"""Reading, step 2: a grid to a typed DataFrame, one column per field, with its warnings."""
