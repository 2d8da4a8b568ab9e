@"%~dp0python\python.exe" -m soilcurve_app %*
