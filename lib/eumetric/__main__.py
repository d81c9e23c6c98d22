"""`python -m eumetric` is the `eumetric` command."""

from eumetric.cli import main

raise SystemExit(main())
