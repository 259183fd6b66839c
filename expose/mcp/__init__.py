"""The face for assistants, by the Model Context Protocol. It needs the `mcp` extra."""
