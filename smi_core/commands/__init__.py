"""One module per subcommand of `smi-planner`."""
