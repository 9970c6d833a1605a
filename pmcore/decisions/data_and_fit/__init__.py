"""What a failure history says about the life of a part."""
