"""How much input is accepted. Each limit is tested before the memory is spent."""

FILE_BYTES = 50_000_000
DECOMPRESSED_BYTES = 100_000_000
NESTING = 32
LINKS = 250_000
DEMAND = 10_000
COPIES = 250_000  # the demands added up
ID_CHARACTERS = 200
TEXT_CHARACTERS = 2_000  # a title or a note
TABLE_NODES = 2_000
WIDE_LINKS = 1_000  # links whose distances are kept as a table of logarithms
EXACT_LINKS = 64  # links with coordinates past float64
EXACT_BITS = 2**19  # their logarithms stay accurate to a third of the tolerance
COORDINATE = 1e300
SOLVER_SECONDS = 86_400.0
TRACED_COPIES = 300
