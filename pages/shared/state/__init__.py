"""What outlasts one run of a page: the workspace, the cache and the address."""
