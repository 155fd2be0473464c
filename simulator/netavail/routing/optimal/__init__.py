"""Routing that splits traffic freely: the bound on what any routing can do."""
