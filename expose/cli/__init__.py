"""The `expose` command. Imports are lazy here, so that it starts fast."""
