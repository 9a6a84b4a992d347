"""Networks as maps, graph tools and simulators save them. Each is read as tables of nodes or links."""
