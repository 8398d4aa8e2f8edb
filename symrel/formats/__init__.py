"""Files, graphs and standard families, turned into networks. One module a format."""
