"""Image files: reading, writing and converting them with nothing but their colour changed."""
