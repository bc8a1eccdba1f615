"""What the kinds of belt share: inputs, layout, rating tables and the in-service model."""
