"""Opens the window with no console. pythonw has no output streams, so a failure is shown in a message box."""

import ctypes
import io
import sys
import traceback

sys.stdout = sys.stderr = said = io.StringIO()
try:
    # Or the taskbar would show Python's icon, and group the window with other Python programs.
    ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("soilcurve.soilcurve")
    from soilcurve_app.cli import main

    status = main()
except Exception:
    traceback.print_exc()
    status = 2
if status:
    ctypes.windll.user32.MessageBoxW(None, said.getvalue()[-2000:], "soilcurve", 0x10)  # MB_ICONERROR
sys.exit(status)
