"""netavail: how long a network works correctly, why it stops, and what to change."""
