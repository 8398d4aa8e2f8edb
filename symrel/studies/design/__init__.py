"""Search for the most reliable network, or for the best links to add to one."""
