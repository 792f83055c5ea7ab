"""Re-slotting: finds the best moves of stock within a budget, and a lower bound for them.

The search
----------

1. The budget is handled by Lagrangian relaxation: each load that leaves its bin pays a penalty.
   The assignment problem that remains is solved by Bertsekas's auction algorithm with
   ε-scaling. Between rounds the penalty is adjusted to meet the budget, category centres are
   updated, and the busiest cranes' aisles get a higher weight.
2. Four runs of simulated annealing with ejection chains improve that plan within the budget.
   They count cycles and all terms exactly, merge cycles and use up the steps that are left.
3. From a budget of 30 % of the loads, the categories' positions in a plan with no budget are
   tried as well. Under `all`, that plan is the answer, without the moves that gain nothing.

Under a budget of moves
-----------------------

Any bound without the budget holds under it too. But a plan of at most K steps also takes at
most K loads from their current bins (their homes), or K − 1 if no bin is free, since it then
has a cycle, which takes an extra step. Stock in a closed bin must move, and comes off K first.
So for any multiplier π ≥ 0, a penalty per moved load,

    score ≥ score + π (loads that leave home − K)

Steps A and B of bound/__init__.py follow, bin by bin, with one p per category, of length at
most 1. The busiest crane is replaced by a weighted mean of all cranes, with any weights that
add up to 1.

- Options. With any values u, a load that leaves pays at least u(i) + π + d(c) + g(c), where
  g(c) is the least lin(j, c) − u(j) in its category. Staying at home is one more option, of
  that load alone and without π. No option is taken twice, so n loads pay at least Σ (u + π) and
  the n cheapest options. A load without a home pays no π.
- Boxes. Distance is convex, so it lies above its tangent plane at the middle of a box. With the
  tangents, the sum of the n cheapest options is concave in μ, and so least at a corner.

The prices, π and the crane weights come from the search's auction. Deflected subgradient ascent
then improves λ, π and p.
"""
