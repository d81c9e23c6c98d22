"""Checks, fields, paths and errors: what the models share and no reader needs to see."""
