"""Figures: tidy frames in, Altair out. Nothing here computes a statistic."""
