"""Parameter sweeps: many variants of one model, gathered in a table."""
