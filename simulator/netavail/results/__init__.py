"""What every result shares: its tables and its JSON form."""
