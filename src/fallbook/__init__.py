"""Five papers on wearable fall detection, rerun on real public recordings."""

import time

__version__ = "0.1.0"

# The cache does not trust a source file that changed after this moment: see fallbook.codehash.
_IMPORTED_AT = time.time()
