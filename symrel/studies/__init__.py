"""What runs measures many times: sweeps, capacity assignment and topology search."""
