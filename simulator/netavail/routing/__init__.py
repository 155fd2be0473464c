"""The one judge: a state goes in; loads, delay and a verdict come out."""
