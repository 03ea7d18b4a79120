"""Finite ring elements for shells of revolution."""
