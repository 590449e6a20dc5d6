"""Writing vector sets and bundles."""
