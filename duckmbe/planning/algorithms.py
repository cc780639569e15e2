"""The algorithms by name. Each is imported, and so compiled, only when first chosen."""

BICLIQUE_ALGORITHMS = {
    "auto": "duckmbe.planning.engines:prepare",
    "ambea": "duckmbe.kernels.ambea:prepare",
    "adambe": "duckmbe.kernels.adambe:prepare",
    "mbet": "duckmbe.kernels.mbet.plan:prepare",
    "mbetm": "duckmbe.kernels.mbet.plan:prepare_per_root",
}
BIPLEX_ALGORITHMS = {
    "auto": "duckmbe.kernels.biplex.plan:prepare",
    "imb": "duckmbe.kernels.imb:prepare",
}
GPU_ALGORITHM = "gmbe"
