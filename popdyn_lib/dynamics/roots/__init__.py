"""Finding rest points, and classifying them."""
