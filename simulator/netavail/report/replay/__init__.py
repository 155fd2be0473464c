"""The data behind replays, so that their renderer only draws."""
