"""The rules that suggest decisions."""
