"""What each single failure does, worked out here so that the page needs no router of its own."""
