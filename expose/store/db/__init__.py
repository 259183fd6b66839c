"""The two databases behind one interface, and the opening, upgrading and copying of either."""
