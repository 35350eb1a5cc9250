"""Installed commands, with their subcommands, options and arguments."""
