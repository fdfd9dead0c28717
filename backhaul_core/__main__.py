"""`python -m backhaul_core` is the `backhaul` command."""

from backhaul_core.cli import main

raise SystemExit(main())
