"""Run the ready queries on the demo shop: all of them, or those named on the command line.

python examples/ready_queries.py rank_accounts product_bundles
"""

import sys
from importlib.resources import files

import duckmbe
from duckmbe.demo.shop import create_shop

queries = {
    path.name.removesuffix(".sql"): path for path in (files("duckmbe.sql") / "analytics").iterdir()
}
con = duckmbe.connect()
create_shop(con)
for name in sys.argv[1:] or sorted(queries):
    print(name)
    con.sql(queries[name].read_text()).show(max_rows=10, max_width=100)
