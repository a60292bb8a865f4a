"""The uniform fluid: its linear response, stability, decay modes and correlation functions."""
