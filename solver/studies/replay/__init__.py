"""The crane simulation that the backtest, the put-away study and the page's playback share.

`movement_log` says which load each movement is about, `storage` gives each load its bin under a
rule, and `cranes` serves the movements and gives their events.
"""
