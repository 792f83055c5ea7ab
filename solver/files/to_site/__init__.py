"""Reading, step 3: DataFrames to goods, stock, bins and order lines."""
