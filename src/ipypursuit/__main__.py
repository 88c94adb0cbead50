from ipypursuit.cli import main

raise SystemExit(main())
