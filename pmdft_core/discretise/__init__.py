"""Meshes and operators, which turn a problem into equations at nodes."""
