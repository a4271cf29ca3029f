"""Onion domes and their equations."""
