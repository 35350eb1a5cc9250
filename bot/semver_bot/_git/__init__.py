"""Files and history, read straight from git objects, folders or wheels."""
