"""One generator of pages for each kind of answer. It yields None for "nothing yet"."""
