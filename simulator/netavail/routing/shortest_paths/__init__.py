"""Forwarding by destination over shortest paths, as OSPF and IS-IS do: `single` and `ecmp`."""
