"""Plans on the earlier order lines and replays the later ones."""
