"""Estimates and their linearized values e, with θ̂ − θ ≈ Σe, summed to PSU totals."""
