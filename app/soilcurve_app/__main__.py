import sys

from soilcurve_app.cli import main

sys.exit(main())
