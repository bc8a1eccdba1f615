"""The designer: from a brief to ranked drives of standard parts. Each kind brings its own `Search`."""
