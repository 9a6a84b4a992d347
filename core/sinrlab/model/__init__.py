"""Links, metrics, powers, affectance and the feasibility check."""
