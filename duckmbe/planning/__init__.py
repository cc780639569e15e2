"""From a checked request and a graph to the searches that answer it."""
