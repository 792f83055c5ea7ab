"""Planning under the rules that concern several bins: beam and bay limits, and lanes."""
