"""Searches that do without the kernel, which only checks their solutions."""
