"""Typed events and configuration."""
