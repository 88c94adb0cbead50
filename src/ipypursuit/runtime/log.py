"""Where errors go that the user is not shown, or is shown only as a sentence."""

import logging

log = logging.getLogger("ipypursuit")
# Without a handler, Python would print into whichever cell happens to be running.
log.addHandler(logging.NullHandler())
