"""The fluid at one wall and between two."""
