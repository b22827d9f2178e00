"""The Modelica package: classes generated from the declarations, around the native flavour's C."""
