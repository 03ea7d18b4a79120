"""Models and reference solutions that several tests share."""
