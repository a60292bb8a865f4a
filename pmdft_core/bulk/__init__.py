"""The uniform fluid: its linear response, its poles and its phases."""
