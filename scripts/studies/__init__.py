"""The pages of results/: what each runs, and how it sets out the figures."""
