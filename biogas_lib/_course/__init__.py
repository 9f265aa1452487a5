"""Running, refreshing, copying and reporting the notebooks."""
