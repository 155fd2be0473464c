"""The data behind maps, so that their renderers only draw."""
