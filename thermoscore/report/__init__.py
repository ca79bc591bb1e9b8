"""Figures, HTML and PDF. This layer sees results and never computes a score."""
