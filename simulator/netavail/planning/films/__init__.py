"""The computing behind maps and replays, so that their renderers only draw."""
