"""One self-contained HTML page that pictures a search's results."""
