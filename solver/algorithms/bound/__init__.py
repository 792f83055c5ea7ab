"""A proven lower bound on the score. docs/bound.md has the notation.

Lagrangian decomposition by category
------------------------------------

A. Relax the bins' capacity. With any prices λ ≥ 0 on the bins,

    score ≥ constant + Σ over categories (its cost, with λ added for each bin it uses) − Σ λ

Now let each category minimise its own cost, ignoring the others. That can only lower the sum.
Loads without a category form pools of 48 that have no centre.

B. Relax the centroid. The offsets of a category's loads from its centroid μ add up to zero. So
for any multiplier vector p, each load may be charged |x − μ| + p · (x − μ) at no change in
cost. Then drop the condition that μ is the centroid. It remains to bound, for every μ in a
known box,

    F(μ, p) = least over assignments to distinct bins of  Σ lin(i, c) + d(c)
    d(c)    = λ(c) + γ (|x(c) − μ| + p · (x(c) − μ))

C. The dual of the assignment subproblem. Give each load any value u(i), and let b(c) be the
largest u(i) − lin(i, c). Then

    F(μ, p) ≥ Σ u − Σ over bins  max(b(c) − d(c), 0)

With the dual values of the assignment this is exact. A large category takes its b from a model
in which similar loads are aggregated, which is a transportation problem. The bound is then
weaker but still valid: each real load then gets the highest u that those b allow.

D. Spatial branch and bound. Take a box with half-diagonal r. Any μ in it is a mean of its
corners v, with trilinear weights θ, and for every bin x

    Σ θ |x − v|²  =  |x − μ|² + Σ θ |v − μ|²  ≤  |x − μ|² + r²

The function φ(s) = min(√max(s, 0), s / r) is concave and rising, and never above √s. Hence Σ θ
φ(|x − v|² − r²) ≤ |x − μ|. So step C at the corners, with the distances shortened in this way,
bounds every centre in the box by the weakest corner. Each corner has its own p. For n loads
that can add γ n Σ θ p(v) · (μ − v), which is at most γ n / 4 times the sum, over the axes, of
the side times the greatest fall of p along an edge; that is subtracted.

A category's bound is the least over boxes that cover its range. The boxes with the largest gaps
are split until the allowed work is used up, or little is left to gain.

E. Views of the rack. Up to three relaxations of the rack are tried, coarse to fine as the work
allows, and the highest result counts. A slot is a row and a level, across all columns. All its
bins must have the same travel time, which the code asserts; that holds wherever the I/O point
is.

- Folded: one price per slot, and the centre's x is not searched. It comes first where work is
  short and under a twentieth of the loads is grouped stock.
- Columns alike: one price per slot, and x lies in a middle strip. It comes first otherwise.
- Bin by bin: one price per bin, and x lies anywhere. It is used with work to spare, or where
  rules differ between columns.

In the first two, every column of a slot is taken to be open to whatever one of its open bins
admits. That only adds choices, and Σ λ still counts the open bins alone.

- *Alike.* For a category without stock, a column now matters only by its distance from μ; its p
  has no x. Columns repeat with a period of two columns and an aisle. Shifting μ by a period
  trades the two farthest columns at one end for two beyond the other, which are no farther if μ
  is at least half a period from the middle of the columns that take part. With an even number
  of columns that is the rack's middle, and the mirror image halves the strip. An odd number has
  no mirror image, and two middles: that of the outer columns, and that of their neighbours. Its
  strip reaches half a period beyond both. With under four columns the whole width is searched.
- *Folded.* Let Q(k) be the least sum of squared distances that any k columns have from any x,
  and e²(1), e²(2), … the steps of Q in rising order. The distance √(e² + the rest) is concave
  and rising in e². So by weak majorisation, any k bins of a slot are in all at least as far
  from μ as k bins at offsets e(1) … e(k). These replace the columns, and stock is put at offset
  0.
- *Bin by bin.* If rack and rules are their own mirror image and no category has stock, mirrored
  bins share a price and half the width is searched.

The prices start from those of the assignment bound, which respect zones, and the centres from
the plan. A proximal bundle method improves them: each round adds the categories' choices at the
trial prices to the bundle, and raises the prices of the bins that the best convex combination
of those choices uses more than once. Pairwise Frank-Wolfe steps solve that master problem.
"""
