"""What a project's wheel would hold, worked out from its build configuration and never by building."""
