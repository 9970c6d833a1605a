"""One folder a decision. None imports another; `pmcore.catalog` lists them."""
