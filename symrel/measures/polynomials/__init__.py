"""What a polynomial says of one network, and of two."""
