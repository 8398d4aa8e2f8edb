"""Options in, one library call, print."""
