"""Reliability over time: lifetimes without repair, and availability with it."""
