"""From raw cells or arrays to typed columns."""
