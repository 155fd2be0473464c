"""`python -m netavail`."""

from netavail.cli.main import main

main()
