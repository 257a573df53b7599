"""The sizes past which a file is refused."""

MAX_FILE_BYTES = 200 * 1024**2
MAX_UNPACKED_BYTES = 1024**3
MAX_ROWS = 20_000_000
MAX_SHEET_CELLS = 30_000_000  # For the formats whose readers make an object of every cell.
MAX_R_TEXTS = 2_000_000
