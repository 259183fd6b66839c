"""Classification by a description-logic reasoner, which is an extra and runs in a child process."""
