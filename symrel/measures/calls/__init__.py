"""Call blocking, and the traffic that causes it."""
