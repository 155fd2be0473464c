"""Named options in, results and files out: what commands and scenario files share."""
