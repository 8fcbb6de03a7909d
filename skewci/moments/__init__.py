"""The variance, third moment and degrees of freedom of each estimate."""
