"""What the two measures in time share: the choice of engine, the event log and live trials."""
