"""Driving OpenModelica: the package and the imported FMUs through the verification cases."""
