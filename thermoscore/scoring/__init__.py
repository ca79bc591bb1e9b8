"""Metrics, windows, protocols and their uncertainty: functions of arrays, with no input or output."""
