"""The policy file, version lines, and the rules that turn facts into violations."""
