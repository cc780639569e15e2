"""GMBE: biclique search on CUDA devices, through cupy. cupy is imported only when it is needed.

The kernel is `warp.cu`, `node.cu` and `gmbe.cu`, compiled as one text. `devices` finds and sizes
the devices, a `searcher` drives one of them, and `offload` decides whether to use them at all.
"""
