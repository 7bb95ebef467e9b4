import sys

from voyant.cli import main

sys.exit(main())
