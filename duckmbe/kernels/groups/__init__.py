"""Kernels that find surprising dense blocks: partners, then a seed, its growth, and a verdict."""
