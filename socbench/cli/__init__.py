"""The `socbench` command: one thin module per subcommand."""
