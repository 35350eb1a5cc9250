"""`semver-bot doctor`: checks an App's set-up, and changes nothing."""
