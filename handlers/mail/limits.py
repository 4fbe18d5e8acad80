"""How much of a mail is read. Past a limit, its start is still read for a call for help."""

MOST_BYTES = 36_000_000
"""A file of 25 MB, as mail encodes it."""
MOST_LINES = 600_000
START_BYTES = 200_000
MOST_PARTS = 200
MOST_DASHED_LINES = 20_000
"""Any of which may begin a part."""
MOST_NESTING = 12
MOST_HEADER_CHARACTERS = 4_000
MOST_HTML_CHARACTERS = 2_000_000
MOST_TEXT_CHARACTERS = 100_000
