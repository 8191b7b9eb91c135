"""The applications, each with its own logic and SQL. They share only `tables`."""
