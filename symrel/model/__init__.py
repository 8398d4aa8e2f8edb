"""Frozen, validated data: networks, events and the parts that can fail."""
