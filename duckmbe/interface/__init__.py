"""What users call: each function and parameter, declared once, and what is derived from that."""
