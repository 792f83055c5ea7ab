"""The warehouse model: rack, goods, rules and objective. Imports nothing else of the solver."""
