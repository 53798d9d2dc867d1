"""The parts of colour_study.py."""
