"""Survival trials: real processes meet a fault, and must end with no fact lost, no double flag and no lost alert."""
