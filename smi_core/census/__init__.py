"""Census tables to area profiles."""
