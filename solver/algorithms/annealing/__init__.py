"""The search for the best plan: simulated annealing."""
