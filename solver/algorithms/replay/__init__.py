"""The kernels of the crane simulation.

`put_away` goes through the movements in the order of the log, and decides which bins each one uses.
`trips` then lets each crane work through its jobs, and times them.
"""
