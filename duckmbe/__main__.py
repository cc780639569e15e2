import sys

from duckmbe.cli.main import main

sys.exit(main())
