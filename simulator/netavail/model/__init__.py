"""Networks, traffic, failure laws and scenarios: frozen, validated, and free of I/O."""
