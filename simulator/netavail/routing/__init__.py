"""A state goes in, and flows come out. Each router is a module behind `router.Router`."""
