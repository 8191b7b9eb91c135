"""From a file to text that is safe to parse, whatever its syntax."""
