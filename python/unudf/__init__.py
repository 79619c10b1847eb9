"""The `unudf` command. This package has no Python API."""
