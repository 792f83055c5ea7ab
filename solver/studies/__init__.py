"""Studies: each answers one question by solving or replaying many times."""
