"""Planning under the rules that concern several bins: beam and bay limits, and lanes.

The best plan starts from the plan that ignores these rules. Simulated annealing then swaps
loads and whole lanes on the exact times. Each beam and bay has a penalty for excess mass, which
rises while it is overloaded, and under a budget each step has one too. Steps are only estimated
there, so the list is sequenced afterwards, and planned again if it is too long.
"""
