# The App's manifest. `/setup` adds this server's addresses and registers it.
name: semver-bot
description: Holds a library to its semantic-versioning promise.
public: false

default_permissions:
  checks: write         # the check run
  contents: read        # commits, tags and the policy
  issues: read          # GitHub asks for it to subscribe to comments
  merge_queues: read    # merge groups
  metadata: read        # who may waive
  pull_requests: write  # replies to commands

default_events:
  - check_run
  - check_suite
  - issue_comment
  - merge_group
  - pull_request
  - push
