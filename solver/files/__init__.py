"""Reading and writing goods tables, put-away lists and scenarios."""
