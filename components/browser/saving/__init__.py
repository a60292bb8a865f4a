"""Files that hold a slider's whole sweep: a page that needs no server, and an animation."""
