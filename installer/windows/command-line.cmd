@echo off
rem Opened from the Start menu: a prompt that knows soilcurve, with the user's own PATH left as it is.
set "PATH=%~dp0;%PATH%"
title soilcurve command line
call soilcurve.cmd --help
cmd /k
