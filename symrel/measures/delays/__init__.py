"""The chance of being connected, not overloaded and fast enough."""
