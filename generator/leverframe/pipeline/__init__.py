"""What `prove`, `export` and `build` do, written once for every kind of design."""
