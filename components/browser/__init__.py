"""The Panel component, its conversation with the browser, and its scripts and styles."""
