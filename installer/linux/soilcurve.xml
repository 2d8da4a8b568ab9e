<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-soilcurve">
    <comment>soilcurve project</comment>
    <sub-class-of type="application/json"/>
    <icon name="soilcurve"/>
    <glob pattern="*.soilcurve"/>
  </mime-type>
</mime-info>
