"""The best plan: annealing, with kicks that move whole categories."""
