"""The attainable region of two-dimensional kinetics under reaction and mixing."""
