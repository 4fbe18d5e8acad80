"""Bytes in, readings and signals out."""
