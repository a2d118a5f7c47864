"""The result sheets, as pages that any host can write."""
