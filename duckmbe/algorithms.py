"""The algorithms by name. Each is the module with its `prepare`, imported when first chosen."""

BICLIQUE_ALGORITHMS = {
    "auto": "duckmbe.kernels.fused.plan",
}
BIPLEX_ALGORITHMS = {
    "auto": "duckmbe.kernels.biplex.plan",
    "imb": "duckmbe.kernels.imb",
}
