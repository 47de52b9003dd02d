import sys

from smi_core.cli import main

sys.exit(main())
