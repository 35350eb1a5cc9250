"""The version of semver-bot itself."""

VERSION = "0.1.0"
