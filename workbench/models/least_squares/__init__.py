"""The QR decomposition of a design, and all that least squares reads from it."""
