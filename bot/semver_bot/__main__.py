"""`python -m semver_bot`."""

from semver_bot._cli.main import main

raise SystemExit(main())
