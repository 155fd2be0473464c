"""Traffic-engineered tunnels (RSVP-TE), placed afresh in each state, as after reoptimisation."""
