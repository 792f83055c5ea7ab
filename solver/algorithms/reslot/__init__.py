"""Re-slotting: the few moves of stock that pay, as a list that a crew can carry out."""
