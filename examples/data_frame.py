"""Gene modules from a pandas data frame, and back into one."""

import pandas as pd

import duckmbe

links = pd.DataFrame(
    [("g1", "flu"), ("g1", "gout"), ("g2", "flu"), ("g2", "gout"), ("g3", "flu")],
    columns=["gene", "disease"],
)
con = duckmbe.connect()
con.register("links", links)
print(
    con.sql("SELECT left_nodes, right_nodes FROM maximal_bicliques('links', min_right := 2)").df()
)
