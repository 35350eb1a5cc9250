"""What a caller gets by installing, worked out from the build configuration and never by building."""
