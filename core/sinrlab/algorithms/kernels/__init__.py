"""Compiled loops that pack slots on the true SINR. They share no code with the feasibility check."""
