"""How much input is accepted. Each limit is tested before the memory is spent."""

FILE_BYTES = 50_000_000
DECOMPRESSED_BYTES = 100_000_000
SHARED_TEXT_BYTES = 10_000_000  # the ids and view in a share link
NESTING = 32
CONTAINERS = 2_000_000  # arrays and objects in JSON, elements in GraphML
CELLS = 5_000_000  # cells in a table, values in JSON
LINES = 1_100_000  # blank ones included; above a spreadsheet's last row
LINE_CHARACTERS = 100_000
COLUMNS = 1_000
WORKBOOK_PARTS = 1_000
ARRAY_HEADER_BYTES = 10_000
TREE_POINTS = 20_000  # points joined by a spanning tree, which takes quadratic time
LINKS = 250_000
DEMAND = 10_000
COPIES = 250_000  # the demands added up
ID_CHARACTERS = 200
TEXT_CHARACTERS = 2_000  # a title or a note
TABLE_NODES = 2_000
GAIN_LINKS = 5_000  # the side of a matrix of gains, which then takes 200 MB
SAVED_GAINS = 1_000  # the same in JSON, a share link or a figure
WIDE_LINKS = 1_000  # links whose distances are kept as a table of logarithms
EXACT_LINKS = 64  # links with coordinates past float64
EXACT_BITS = 2**19  # their logarithms stay accurate to a third of the tolerance
COORDINATE = 1e300
SOLVER_SECONDS = 86_400.0
TRACED_COPIES = 300
