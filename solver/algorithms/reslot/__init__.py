"""Re-slotting: finds the best moves of stock within a budget, and a lower bound for them."""
