"""Bytes to text and tables, and safe writing."""
